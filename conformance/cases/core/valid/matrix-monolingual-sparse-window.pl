:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-sparse-window',
  source([dep(A2147483647,[],[A10]),dep(A100,[A65536],[]),dep(A65536,[A11,A2147483647],[]),dep(A255,[],[]),dep(A11,[A255],[])],[cf(A65536,p(A65536,s1)),cf(A2147483647,p(A2147483647,s2)),cf(A100,r(A65536,A255)),cf(A11,r(A100,A10)),cf(A11,r(A2,A2147483647)),cf(A255,p(A255,s5)),cf(A11,p(A11,s4)),cf(A100,p(A100,s0)),cf(A10,p(A10,s3))]),
  target([],[]),
  []).
