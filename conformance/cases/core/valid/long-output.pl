:- encoding(utf8).
:- style_check(-singleton).
packed_rule(star10,
  source([dep(A0,[A1,A2,A3,A4,A5,A6,A7,A8,A9,A10],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A5,p(A5,s5)),cf(A6,p(A6,s6)),cf(A7,p(A7,s7)),cf(A8,p(A8,s8)),cf(A9,p(A9,s9)),cf(A10,p(A10,s10))]),
  target([],[]),
  []).
