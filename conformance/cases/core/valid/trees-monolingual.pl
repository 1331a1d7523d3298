:- encoding(utf8).
:- style_check(-singleton).
packed_rule(monolingual,
  source([dep(A4294967295,[A255,A256],[]),dep(A11,[],[]),dep(A255,[],[]),dep(A10,[A4294967295,A65536],[A11])],[cf(A255,p(A255,s3)),cf(A10,r(A11,A256)),cf(A256,r(A9,A10)),cf(A11,p(A11,s5)),cf(A11,r(A2,A4294967295)),cf(A256,p(A256,s4)),cf(A10,p(A10,s0)),cf(A65536,p(A65536,s2)),cf(A4294967295,p(A4294967295,s1))]),
  target([],[]),
  []).
