:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-downward-window',
  source([dep(A4,[A5],[]),dep(A0,[A4],[A1]),dep(A1,[A2],[]),dep(A2,[],[A3])],[cf(A3,r(A4,A5)),cf(A1,p(A1,s1)),cf(A3,p(A3,s3)),cf(A5,p(A5,s5)),cf(A4,p(A4,s4)),cf(A4,r(A6,A1)),cf(A2,p(A2,s2)),cf(A4,r(A1,A4)),cf(A0,p(A0,s0))]),
  target([dep(A2,[],[A3]),dep(A0,[A4],[A1]),dep(A3,[],[]),dep(A5,[],[]),dep(A1,[A2],[]),dep(A4,[],[A5])],[cf(A0,r(A7,A6)),cf(A2,p(A2,t2)),cf(A4,p(A4,t4)),cf(A3,p(A3,t3)),cf(A0,p(A0,t0)),cf(A5,r(A8,A2)),cf(A1,p(A1,t1)),cf(A0,r(A1,A4)),cf(A5,p(A5,t5))]),
  []).
