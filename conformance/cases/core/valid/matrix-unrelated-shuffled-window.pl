:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-shuffled-window',
  source([dep(A2,[A5],[A0]),dep(A6,[],[]),dep(A8,[A6,A2],[]),dep(A0,[],[])],[cf(A8,p(A8,s0)),cf(A5,p(A5,s4)),cf(A5,r(A2,A5)),cf(A2,p(A2,s2)),cf(A5,r(A1,A5)),cf(A6,p(A6,s1)),cf(A0,p(A0,s3)),cf(A2,r(A3,A2))]),
  target([dep(A2,[],[]),dep(A6,[],[]),dep(A5,[],[]),dep(A4,[A0],[]),dep(A8,[A5,A6,A4],[A2])],[cf(A4,r(A2,A4)),cf(A2,p(A2,t2)),cf(A8,p(A8,t0)),cf(A4,r(A8,A8)),cf(A4,p(A4,t7)),cf(A0,p(A0,t3)),cf(A5,p(A5,t4)),cf(A2,r(A1,A1)),cf(A6,p(A6,t1))]),
  []).
