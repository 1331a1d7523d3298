:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-sparse-whole',
  source([dep(A2,[A9,A11],[]),dep(A100,[A10],[]),dep(A4294967295,[A100],[]),dep(A9,[A4294967295],[])],[cf(A100,p(A100,s2)),cf(A100,r(A10,A4294967295)),cf(A9,r(A256,A11)),cf(A11,r(A11,A11)),cf(A4294967295,p(A4294967295,s6)),cf(A9,p(A9,s1)),cf(A10,p(A10,s4)),cf(A2,p(A2,s0)),cf(A11,p(A11,s3))]),
  target([dep(A2,[A9,A65536],[]),dep(A9,[A100],[]),dep(A100,[A10],[]),dep(A65536,[A11],[])],[cf(A10,r(A256,A2)),cf(A2,p(A2,t0)),cf(A100,p(A100,t2)),cf(A10,r(A2,A9)),cf(A10,p(A10,t4)),cf(A10,r(A4294967295,A2)),cf(A9,p(A9,t1)),cf(A11,p(A11,t3)),cf(A65536,p(A65536,t7))]),
  []).
