:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-shuffled-whole',
  source([dep(A0,[A2],[A4]),dep(A4,[],[A6,A3]),dep(A2,[A1],[])],[cf(A0,r(A1,A5)),cf(A4,p(A4,s2)),cf(A0,p(A0,s0)),cf(A2,p(A2,s1)),cf(A3,p(A3,s6)),cf(A6,p(A6,s3)),cf(A1,p(A1,s4)),cf(A4,r(A3,A7)),cf(A2,r(A6,A3))]),
  target([dep(A7,[A1],[]),dep(A2,[A7],[]),dep(A1,[],[]),dep(A6,[],[]),dep(A4,[A6],[]),dep(A0,[A4],[A2])],[cf(A0,r(A1,A3)),cf(A0,p(A0,t0)),cf(A2,p(A2,t1)),cf(A6,r(A0,A8)),cf(A7,p(A7,t7)),cf(A4,p(A4,t2)),cf(A0,r(A5,A6)),cf(A6,p(A6,t3)),cf(A1,p(A1,t4))]),
  []).
