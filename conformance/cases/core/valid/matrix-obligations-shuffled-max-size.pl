:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-shuffled-max-size',
  source([dep(A8,[A5,A3],[]),dep(A1,[],[]),dep(A5,[A6,A1],[]),dep(A6,[],[])],[cf(A5,r(A5,A0)),cf(A6,p(A6,s4)),cf(A1,p(A1,s2)),cf(A8,r(A7,A1)),cf(A8,p(A8,s0)),cf(A5,p(A5,s1)),cf(A8,r(A2,A4)),cf(A3,p(A3,s3))]),
  target([dep(A5,[A1,A6],[]),dep(A8,[A3],[A5]),dep(A1,[],[]),dep(A3,[],[])],[cf(A6,p(A6,t4)),cf(A1,r(A5,A8)),cf(A3,r(A1,A6)),cf(A3,p(A3,t3)),cf(A1,p(A1,t2)),cf(A8,r(A0,A3)),cf(A8,p(A8,t0)),cf(A5,p(A5,t1))]),
  []).
