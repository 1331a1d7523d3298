:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1,A2,A3,A4,A5,A6,A7,A8,A9,A10,A11,A12,A13,A14,A15,A16,A17,A18,A19,A20,A21,A22,A23],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A5,p(A5,s5)),cf(A6,p(A6,s6)),cf(A7,p(A7,s7)),cf(A8,p(A8,s8)),cf(A9,p(A9,s9)),cf(A10,p(A10,s10)),cf(A11,p(A11,s11)),cf(A12,p(A12,s12)),cf(A13,p(A13,s13)),cf(A14,p(A14,s14)),cf(A15,p(A15,s15)),cf(A16,p(A16,s16)),cf(A17,p(A17,s17)),cf(A18,p(A18,s18)),cf(A19,p(A19,s19)),cf(A20,p(A20,s20)),cf(A21,p(A21,s21)),cf(A22,p(A22,s22)),cf(A23,p(A23,s23))]),
  target([dep(A0,[A2,A3,A4,A5,A6,A7,A8,A9,A10,A11,A12,A13,A14,A15,A16,A17,A18,A19,A20,A21,A22,A23],[]),dep(A2,[A1],[])],[cf(A0,p(A0,t0)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2)),cf(A3,p(A3,t3)),cf(A4,p(A4,t4)),cf(A5,p(A5,t5)),cf(A6,p(A6,t6)),cf(A7,p(A7,t7)),cf(A8,p(A8,t8)),cf(A9,p(A9,t9)),cf(A10,p(A10,t10)),cf(A11,p(A11,t11)),cf(A12,p(A12,t12)),cf(A13,p(A13,t13)),cf(A14,p(A14,t14)),cf(A15,p(A15,t15)),cf(A16,p(A16,t16)),cf(A17,p(A17,t17)),cf(A18,p(A18,t18)),cf(A19,p(A19,t19)),cf(A20,p(A20,t20)),cf(A21,p(A21,t21)),cf(A22,p(A22,t22)),cf(A23,p(A23,t23))]),
  [roots([A0])]).
