:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-sparse-roots',
  source([dep(A2147483647,[A2],[]),dep(A255,[],[A2147483647]),dep(A256,[A10,A255],[])],[cf(A2,p(A2,s4)),cf(A256,r(A2147483647,A255)),cf(A256,p(A256,s0)),cf(A10,r(A100,A100)),cf(A255,p(A255,s2)),cf(A2147483647,p(A2147483647,s3)),cf(A10,p(A10,s1)),cf(A2,r(A255,A2147483648))]),
  target([],[]),
  [roots([A10,A255,A256])]).
