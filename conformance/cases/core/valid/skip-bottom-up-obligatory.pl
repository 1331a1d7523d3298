:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A13,[A9,A12],[A8]),dep(A8,[A3,A7],[]),dep(A9,[A11],[A0]),dep(A0,[A2,A5],[]),dep(A11,[A10],[A4]),dep(A4,[A1],[]),dep(A12,[A6],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A5,p(A5,s5)),cf(A6,p(A6,s6)),cf(A7,p(A7,s7)),cf(A8,p(A8,s8)),cf(A9,p(A9,s9)),cf(A10,p(A10,s10)),cf(A11,p(A11,s11)),cf(A12,p(A12,s12)),cf(A13,p(A13,s13))]),
  target([],[]),
  [roots([A13])]).
