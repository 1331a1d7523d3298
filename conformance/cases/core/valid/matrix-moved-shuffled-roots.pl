:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-shuffled-roots',
  source([dep(A5,[],[]),dep(A2,[A3],[]),dep(A4,[A2,A5],[]),dep(A3,[A6],[])],[cf(A2,p(A2,s1)),cf(A5,r(A4,A2)),cf(A5,p(A5,s3)),cf(A6,p(A6,s4)),cf(A3,p(A3,s2)),cf(A4,p(A4,s0)),cf(A5,r(A4,A1)),cf(A4,r(A0,A8))]),
  target([dep(A2,[],[A3]),dep(A5,[A6],[]),dep(A4,[A2],[]),dep(A6,[],[]),dep(A3,[],[A5])],[cf(A3,p(A3,t2)),cf(A6,r(A0,A5)),cf(A6,p(A6,t4)),cf(A2,p(A2,t1)),cf(A5,r(A1,A4)),cf(A5,r(A2,A8)),cf(A4,p(A4,t0)),cf(A5,p(A5,t3))]),
  [roots([A4,A2,A5])]).
