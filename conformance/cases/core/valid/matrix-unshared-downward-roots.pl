:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-downward-roots',
  source([dep(A2,[],[]),dep(A4,[],[]),dep(A0,[A1,A3],[]),dep(A1,[A6],[A2,A4]),dep(A3,[],[])],[cf(A2,r(A8,A2)),cf(A0,r(A7,A6)),cf(A2,p(A2,s2)),cf(A1,p(A1,s1)),cf(A2,r(A3,A8)),cf(A4,p(A4,s4)),cf(A0,p(A0,s0)),cf(A3,p(A3,s3)),cf(A6,p(A6,s6))]),
  target([dep(A3,[],[]),dep(A0,[A7,A1],[]),dep(A1,[A2,A4],[]),dep(A7,[],[A3]),dep(A4,[],[])],[cf(A1,p(A1,t1)),cf(A4,p(A4,t4)),cf(A0,r(A4,A3)),cf(A2,p(A2,t2)),cf(A7,r(A1,A6)),cf(A0,p(A0,t0)),cf(A4,r(A6,A6)),cf(A3,p(A3,t3)),cf(A7,p(A7,t7))]),
  [roots([A2,A4,A3])]).
