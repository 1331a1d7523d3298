:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-sparse-max-size',
  source([dep(A9,[A255],[]),dep(A10,[A4294967295],[]),dep(A100,[],[]),dep(A255,[A100,A10],[])],[cf(A255,p(A255,s1)),cf(A100,p(A100,s3)),cf(A9,p(A9,s0)),cf(A100,r(A2147483648,A4294967295)),cf(A10,p(A10,s2)),cf(A9,r(A100,A9)),cf(A100,r(A11,A4294967295)),cf(A4294967295,p(A4294967295,s4))]),
  target([dep(A10,[A100],[]),dep(A4294967295,[],[]),dep(A9,[A255],[]),dep(A255,[A4294967295,A10],[])],[cf(A10,r(A11,A10)),cf(A4294967295,r(A2147483648,A9)),cf(A9,p(A9,t0)),cf(A10,p(A10,t2)),cf(A4294967295,p(A4294967295,t4)),cf(A100,p(A100,t3)),cf(A9,r(A4294967295,A2147483647)),cf(A255,p(A255,t1))]),
  []).
