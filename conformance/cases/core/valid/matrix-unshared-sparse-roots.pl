:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-sparse-roots',
  source([dep(A9,[],[A10,A256]),dep(A256,[],[A11]),dep(A11,[A100],[]),dep(A2147483647,[],[]),dep(A100,[A2147483647],[])],[cf(A2147483647,r(A9,A9)),cf(A2147483647,r(A9,A100)),cf(A11,r(A4294967295,A4294967295)),cf(A100,p(A100,s3)),cf(A11,p(A11,s2)),cf(A9,p(A9,s0)),cf(A256,p(A256,s6)),cf(A2147483647,p(A2147483647,s4)),cf(A10,p(A10,s1))]),
  target([dep(A11,[A100],[]),dep(A9,[A65536,A10,A11],[]),dep(A10,[],[]),dep(A100,[],[A2147483647]),dep(A65536,[],[])],[cf(A100,r(A4294967295,A256)),cf(A11,p(A11,t2)),cf(A100,p(A100,t3)),cf(A65536,r(A11,A2147483647)),cf(A65536,p(A65536,t7)),cf(A2147483647,p(A2147483647,t4)),cf(A100,r(A2,A256)),cf(A9,p(A9,t0)),cf(A10,p(A10,t1))]),
  [roots([A100,A10,A2147483647])]).
