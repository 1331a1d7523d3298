:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-sparse-roots',
  source([dep(A9,[],[]),dep(A4294967295,[],[]),dep(A65536,[A100,A9],[]),dep(A100,[A4294967295],[A256])],[cf(A65536,r(A100,A4294967295)),cf(A9,p(A9,s4)),cf(A65536,p(A65536,s0)),cf(A100,p(A100,s1)),cf(A256,p(A256,s2)),cf(A9,r(A256,A9)),cf(A65536,r(A255,A255)),cf(A4294967295,p(A4294967295,s3))]),
  target([dep(A4294967295,[],[]),dep(A256,[],[]),dep(A100,[A4294967295],[A256]),dep(A65536,[A9,A100],[])],[cf(A9,p(A9,t4)),cf(A4294967295,p(A4294967295,t3)),cf(A100,p(A100,t1)),cf(A4294967295,r(A9,A100)),cf(A9,r(A4294967295,A10)),cf(A9,r(A256,A4294967295)),cf(A65536,p(A65536,t0)),cf(A256,p(A256,t2))]),
  [roots([A65536,A9,A4294967295])]).
