:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-sparse-whole',
  source([dep(A100,[],[]),dep(A11,[A2147483648],[]),dep(A2147483647,[A4294967295],[]),dep(A4294967295,[A11],[A100])],[cf(A4294967295,p(A4294967295,s1)),cf(A2147483648,p(A2147483648,s4)),cf(A4294967295,r(A100,A100)),cf(A4294967295,r(A2,A4294967295)),cf(A2147483647,p(A2147483647,s0)),cf(A100,r(A2147483647,A4294967295)),cf(A11,p(A11,s3)),cf(A100,p(A100,s2))]),
  target([],[]),
  []).
