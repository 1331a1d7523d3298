:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-sparse-whole',
  source([dep(A2,[A100,A2147483648,A9],[]),dep(A255,[],[]),dep(A2147483648,[A255],[A10])],[cf(A100,p(A100,s3)),cf(A100,r(A4294967295,A10)),cf(A10,p(A10,s4)),cf(A100,r(A4294967295,A255)),cf(A2,p(A2,s0)),cf(A9,p(A9,s1)),cf(A255,p(A255,s5)),cf(A10,r(A256,A10)),cf(A2147483648,p(A2147483648,s2))]),
  target([dep(A9,[],[]),dep(A10,[],[]),dep(A2,[A100,A2147483648,A9],[]),dep(A2147483648,[A255],[A10])],[cf(A2,p(A2,t0)),cf(A10,p(A10,t4)),cf(A255,p(A255,t5)),cf(A2147483648,p(A2147483648,t2)),cf(A9,p(A9,t1)),cf(A100,r(A9,A255)),cf(A2,r(A10,A2)),cf(A100,p(A100,t3)),cf(A255,r(A256,A2147483648))]),
  []).
