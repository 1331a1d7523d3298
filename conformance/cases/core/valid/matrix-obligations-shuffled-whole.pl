:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-shuffled-whole',
  source([dep(A1,[A4],[]),dep(A6,[],[]),dep(A2,[A1],[]),dep(A7,[],[]),dep(A0,[A6,A7],[A2])],[cf(A2,p(A2,s1)),cf(A1,p(A1,s2)),cf(A0,p(A0,s0)),cf(A4,p(A4,s5)),cf(A4,r(A6,A6)),cf(A2,r(A8,A2)),cf(A7,p(A7,s4)),cf(A6,p(A6,s3)),cf(A6,r(A5,A5))]),
  target([dep(A4,[],[]),dep(A7,[],[]),dep(A1,[A4],[]),dep(A2,[A1],[]),dep(A0,[A7,A2,A6],[])],[cf(A1,p(A1,t2)),cf(A6,p(A6,t3)),cf(A0,p(A0,t0)),cf(A7,r(A8,A4)),cf(A7,p(A7,t4)),cf(A4,p(A4,t5)),cf(A7,r(A2,A3)),cf(A2,r(A0,A8)),cf(A2,p(A2,t1))]),
  []).
