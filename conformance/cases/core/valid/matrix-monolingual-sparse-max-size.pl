:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-sparse-max-size',
  source([dep(A9,[A65536],[]),dep(A11,[],[]),dep(A65536,[A256],[A2147483647]),dep(A256,[A11],[]),dep(A2147483647,[],[])],[cf(A256,r(A9,A100)),cf(A65536,r(A2147483648,A255)),cf(A2147483647,r(A9,A2147483647)),cf(A65536,p(A65536,s1)),cf(A256,p(A256,s2)),cf(A11,p(A11,s3)),cf(A9,p(A9,s0)),cf(A2147483647,p(A2147483647,s4))]),
  target([],[]),
  []).
