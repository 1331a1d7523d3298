:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-shuffled-roots',
  source([dep(A5,[A7],[]),dep(A3,[],[]),dep(A6,[],[]),dep(A8,[],[]),dep(A7,[A6,A3],[A8])],[cf(A8,p(A8,s2)),cf(A7,r(A8,A1)),cf(A3,r(A6,A8)),cf(A3,r(A1,A4)),cf(A7,p(A7,s1)),cf(A6,p(A6,s4)),cf(A3,p(A3,s3)),cf(A5,p(A5,s0))]),
  target([dep(A3,[],[]),dep(A5,[A7],[]),dep(A7,[A3,A6,A8],[])],[cf(A8,r(A3,A4)),cf(A8,p(A8,t2)),cf(A7,p(A7,t1)),cf(A5,p(A5,t0)),cf(A3,p(A3,t3)),cf(A6,p(A6,t4)),cf(A5,r(A7,A7)),cf(A5,r(A1,A2))]),
  [roots([A3,A5,A6])]).
