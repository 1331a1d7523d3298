:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-shuffled-roots',
  source([dep(A3,[A0],[A6]),dep(A5,[A1],[]),dep(A0,[A5],[]),dep(A1,[A7],[])],[cf(A1,p(A1,s3)),cf(A5,p(A5,s6)),cf(A6,p(A6,s1)),cf(A7,p(A7,s4)),cf(A0,r(A8,A2)),cf(A6,r(A6,A0)),cf(A6,r(A7,A7)),cf(A0,p(A0,s2)),cf(A3,p(A3,s0))]),
  target([dep(A8,[],[]),dep(A0,[A1],[]),dep(A1,[A7],[]),dep(A3,[A6,A8,A0],[])],[cf(A1,p(A1,t3)),cf(A6,p(A6,t1)),cf(A0,p(A0,t2)),cf(A7,p(A7,t4)),cf(A7,r(A8,A3)),cf(A8,p(A8,t7)),cf(A7,r(A7,A5)),cf(A3,p(A3,t0)),cf(A7,r(A1,A2))]),
  [roots([A3,A6,A7])]).
