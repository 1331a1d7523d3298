:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A14,[A13],[]),dep(A13,[A12],[A0]),dep(A0,[A9,A10],[]),dep(A9,[],[A1]),dep(A1,[A3,A7],[]),dep(A7,[A2,A5],[]),dep(A10,[A4,A6],[]),dep(A12,[A8],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A5,p(A5,s5)),cf(A6,p(A6,s6)),cf(A7,p(A7,s7)),cf(A8,p(A8,s8)),cf(A9,p(A9,s9)),cf(A10,p(A10,s10)),cf(A12,p(A12,s12)),cf(A13,p(A13,s13)),cf(A14,p(A14,s14))]),
  target([dep(A13,[A9,A10,A12],[]),dep(A9,[A3,A7],[]),dep(A7,[A2,A5],[]),dep(A10,[],[A11]),dep(A11,[A4,A6],[]),dep(A12,[A8],[])],[cf(A2,p(A2,t2)),cf(A3,p(A3,t3)),cf(A4,p(A4,t4)),cf(A5,p(A5,t5)),cf(A6,p(A6,t6)),cf(A7,p(A7,t7)),cf(A8,p(A8,t8)),cf(A9,p(A9,t9)),cf(A10,p(A10,t10)),cf(A11,p(A11,t11)),cf(A12,p(A12,t12)),cf(A13,p(A13,t13))]),
  [roots([A13])]).
