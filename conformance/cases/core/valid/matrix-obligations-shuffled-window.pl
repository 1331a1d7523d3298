:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-shuffled-window',
  source([dep(A0,[],[]),dep(A4,[A2],[]),dep(A3,[],[A5]),dep(A2,[A0],[]),dep(A5,[A4],[])],[cf(A2,p(A2,s3)),cf(A3,p(A3,s0)),cf(A5,r(A4,A3)),cf(A4,p(A4,s2)),cf(A4,r(A5,A5)),cf(A5,p(A5,s1)),cf(A2,r(A3,A5)),cf(A0,p(A0,s4))]),
  target([dep(A5,[A4],[]),dep(A4,[A2],[]),dep(A2,[A0],[]),dep(A3,[A5],[]),dep(A0,[],[])],[cf(A0,p(A0,t4)),cf(A4,r(A8,A6)),cf(A2,p(A2,t3)),cf(A3,p(A3,t0)),cf(A4,p(A4,t2)),cf(A5,p(A5,t1)),cf(A5,r(A2,A5)),cf(A2,r(A1,A6))]),
  []).
