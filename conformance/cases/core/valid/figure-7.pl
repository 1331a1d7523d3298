:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1,A2],[]),dep(A2,[A4],[A3]),dep(A4,[A6],[A5])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A2,d(A2,A3)),cf(A2,d(A2,A4)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A4,d(A4,A5)),cf(A4,d(A4,A6)),cf(A5,p(A5,s5)),cf(A6,p(A6,s6))]),
  target([dep(A0,[A1,A2],[]),dep(A2,[A7],[A3]),dep(A7,[A4],[]),dep(A4,[],[A5])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2)),cf(A2,d(A2,A3)),cf(A2,d(A2,A7)),cf(A3,p(A3,t3)),cf(A4,p(A4,t4)),cf(A4,d(A4,A5)),cf(A5,p(A5,t5)),cf(A7,p(A7,t7)),cf(A7,d(A7,A4))]),
  []).
