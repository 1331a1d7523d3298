:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-sparse-roots',
  source([dep(A4294967295,[A11],[]),dep(A65536,[A10],[]),dep(A256,[A4294967295],[]),dep(A10,[A256],[]),dep(A9,[A65536],[])],[cf(A256,r(A9,A4294967295)),cf(A4294967295,p(A4294967295,s4)),cf(A10,p(A10,s2)),cf(A256,p(A256,s3)),cf(A9,p(A9,s0)),cf(A65536,p(A65536,s1)),cf(A11,r(A255,A11)),cf(A65536,r(A256,A256)),cf(A11,p(A11,s5))]),
  target([dep(A256,[A65536],[]),dep(A100,[A4294967295],[]),dep(A4294967295,[A256],[]),dep(A9,[A100],[A10]),dep(A65536,[],[])],[cf(A4294967295,p(A4294967295,t4)),cf(A9,r(A65536,A65536)),cf(A256,p(A256,t3)),cf(A4294967295,r(A4294967295,A4294967295)),cf(A9,p(A9,t0)),cf(A10,p(A10,t2)),cf(A256,r(A4294967295,A11)),cf(A65536,p(A65536,t1)),cf(A100,p(A100,t7))]),
  [roots([A4294967295,A256,A65536])]).
