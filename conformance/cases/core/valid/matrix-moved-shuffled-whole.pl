:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-shuffled-whole',
  source([dep(A4,[A6,A7,A3],[A0]),dep(A3,[],[]),dep(A0,[A8],[])],[cf(A8,p(A8,s5)),cf(A3,p(A3,s1)),cf(A6,p(A6,s3)),cf(A6,r(A4,A4)),cf(A4,p(A4,s0)),cf(A0,p(A0,s4)),cf(A7,p(A7,s2)),cf(A7,r(A6,A8)),cf(A3,r(A2,A3))]),
  target([dep(A4,[A7,A8,A6,A3],[]),dep(A6,[A0],[]),dep(A7,[],[])],[cf(A3,p(A3,t1)),cf(A6,p(A6,t3)),cf(A6,r(A6,A0)),cf(A4,p(A4,t0)),cf(A7,p(A7,t2)),cf(A0,p(A0,t4)),cf(A7,r(A1,A6)),cf(A0,r(A5,A3)),cf(A8,p(A8,t5))]),
  []).
