:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-shuffled-max-size',
  source([dep(A1,[],[]),dep(A3,[A5],[]),dep(A8,[A1,A2,A3],[]),dep(A5,[],[])],[cf(A1,r(A1,A8)),cf(A5,p(A5,s4)),cf(A1,p(A1,s2)),cf(A2,p(A2,s3)),cf(A1,r(A8,A4)),cf(A1,r(A4,A2)),cf(A3,p(A3,s1)),cf(A8,p(A8,s0))]),
  target([dep(A1,[],[]),dep(A5,[],[]),dep(A8,[A1,A5,A3],[]),dep(A2,[],[]),dep(A3,[A2],[])],[cf(A2,r(A8,A1)),cf(A1,r(A6,A8)),cf(A3,r(A0,A2)),cf(A5,p(A5,t4)),cf(A3,p(A3,t1)),cf(A8,p(A8,t0)),cf(A1,p(A1,t2)),cf(A2,p(A2,t3))]),
  []).
