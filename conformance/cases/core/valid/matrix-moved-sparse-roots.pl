:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-sparse-roots',
  source([dep(A2147483648,[A10,A100,A256,A11],[]),dep(A100,[A65536],[]),dep(A65536,[],[])],[cf(A256,p(A256,s5)),cf(A256,r(A256,A2147483648)),cf(A65536,p(A65536,s4)),cf(A2147483648,r(A255,A2147483648)),cf(A11,p(A11,s2)),cf(A256,r(A2147483648,A256)),cf(A10,p(A10,s3)),cf(A100,p(A100,s1)),cf(A2147483648,p(A2147483648,s0))]),
  target([dep(A256,[],[]),dep(A100,[],[]),dep(A2147483648,[A100],[A10,A11]),dep(A10,[A65536],[A256])],[cf(A2147483648,p(A2147483648,t0)),cf(A256,p(A256,t5)),cf(A11,r(A2147483647,A11)),cf(A65536,p(A65536,t4)),cf(A256,r(A100,A255)),cf(A11,p(A11,t2)),cf(A10,p(A10,t3)),cf(A100,p(A100,t1)),cf(A10,r(A11,A11))]),
  [roots([A2147483648,A10,A100])]).
