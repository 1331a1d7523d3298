:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-sparse-window',
  source([dep(A2147483648,[A10],[]),dep(A256,[A11],[]),dep(A9,[A100,A2147483648,A256],[]),dep(A11,[A2],[])],[cf(A11,p(A11,s3)),cf(A2147483648,r(A11,A9)),cf(A2,r(A10,A65536)),cf(A10,p(A10,s2)),cf(A100,p(A100,s5)),cf(A2147483648,p(A2147483648,s1)),cf(A256,p(A256,s6)),cf(A2,p(A2,s4)),cf(A11,r(A2147483648,A10)),cf(A9,p(A9,s0))]),
  target([dep(A65536,[A2147483648],[]),dep(A11,[A2],[]),dep(A10,[],[]),dep(A9,[A11],[A100,A65536]),dep(A2147483648,[A10],[])],[cf(A2,p(A2,t4)),cf(A65536,p(A65536,t7)),cf(A2147483648,p(A2147483648,t1)),cf(A10,p(A10,t2)),cf(A100,p(A100,t5)),cf(A11,p(A11,t3)),cf(A2147483648,r(A9,A65536)),cf(A9,p(A9,t0)),cf(A9,r(A256,A10)),cf(A100,r(A256,A256))]),
  []).
