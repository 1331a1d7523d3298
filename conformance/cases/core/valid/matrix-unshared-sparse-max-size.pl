:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-sparse-max-size',
  source([dep(A2147483648,[],[]),dep(A2,[A2147483648,A100,A255],[A65536,A11])],[cf(A65536,p(A65536,s6)),cf(A100,p(A100,s2)),cf(A255,r(A2147483647,A2147483647)),cf(A255,p(A255,s4)),cf(A2,p(A2,s0)),cf(A11,r(A2147483647,A9)),cf(A2147483648,p(A2147483648,s3)),cf(A65536,r(A255,A9)),cf(A11,p(A11,s1))]),
  target([dep(A255,[],[]),dep(A11,[],[]),dep(A9,[A100],[]),dep(A100,[],[]),dep(A2,[A9,A11,A255,A2147483648],[])],[cf(A100,p(A100,t2)),cf(A2147483648,p(A2147483648,t3)),cf(A2,r(A100,A11)),cf(A9,p(A9,t7)),cf(A2,p(A2,t0)),cf(A2147483648,r(A255,A4294967295)),cf(A255,p(A255,t4)),cf(A11,p(A11,t1)),cf(A2147483648,r(A9,A11))]),
  []).
