:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-sparse-max-size',
  source([dep(A10,[],[]),dep(A256,[A100,A10],[A9]),dep(A100,[],[]),dep(A9,[A11],[])],[cf(A9,r(A10,A11)),cf(A9,p(A9,s1)),cf(A256,r(A2147483648,A255)),cf(A100,p(A100,s2)),cf(A11,r(A10,A255)),cf(A11,p(A11,s4)),cf(A256,p(A256,s0)),cf(A10,p(A10,s3))]),
  target([dep(A9,[A11],[]),dep(A256,[A100,A9,A10],[]),dep(A100,[],[])],[cf(A11,p(A11,t4)),cf(A100,p(A100,t2)),cf(A11,r(A4294967295,A10)),cf(A10,p(A10,t3)),cf(A9,p(A9,t1)),cf(A100,r(A255,A100)),cf(A256,p(A256,t0)),cf(A11,r(A10,A65536))]),
  []).
