:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-sparse-whole',
  source([dep(A11,[A255,A2147483648],[]),dep(A65536,[A11],[]),dep(A255,[],[]),dep(A2147483648,[A2,A10],[])],[cf(A65536,p(A65536,s0)),cf(A2147483648,r(A4294967295,A256)),cf(A2,r(A65536,A255)),cf(A10,p(A10,s3)),cf(A2147483648,r(A4294967295,A11)),cf(A2,p(A2,s5)),cf(A11,p(A11,s1)),cf(A2147483648,p(A2147483648,s2)),cf(A255,p(A255,s4))]),
  target([dep(A10,[A2],[]),dep(A2147483648,[A10,A11,A9],[]),dep(A9,[A255],[]),dep(A11,[],[])],[cf(A10,p(A10,t3)),cf(A9,r(A256,A9)),cf(A9,r(A65536,A9)),cf(A9,p(A9,t7)),cf(A2147483648,p(A2147483648,t2)),cf(A2,p(A2,t5)),cf(A255,p(A255,t4)),cf(A10,r(A256,A2)),cf(A11,p(A11,t1))]),
  []).
