:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-shuffled-roots',
  source([dep(A2,[A1],[A4]),dep(A6,[A3],[A2])],[cf(A3,r(A3,A2)),cf(A4,p(A4,s4)),cf(A3,p(A3,s1)),cf(A6,p(A6,s0)),cf(A1,p(A1,s3)),cf(A6,r(A6,A4)),cf(A2,p(A2,s2)),cf(A1,r(A1,A6))]),
  target([dep(A6,[A3],[A2]),dep(A4,[],[]),dep(A2,[A1],[A4]),dep(A3,[],[])],[cf(A2,p(A2,t2)),cf(A6,r(A3,A2)),cf(A6,r(A1,A1)),cf(A1,p(A1,t3)),cf(A3,p(A3,t1)),cf(A4,p(A4,t4)),cf(A1,r(A4,A5)),cf(A6,p(A6,t0))]),
  [roots([A3,A1,A6])]).
