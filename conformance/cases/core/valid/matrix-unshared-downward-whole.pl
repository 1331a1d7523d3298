:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-downward-whole',
  source([dep(A4,[],[]),dep(A3,[],[]),dep(A0,[A1,A6,A2],[]),dep(A2,[A3],[A4])],[cf(A4,p(A4,s4)),cf(A6,r(A3,A3)),cf(A3,r(A0,A5)),cf(A6,p(A6,s6)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A3,r(A7,A8)),cf(A1,p(A1,s1)),cf(A0,p(A0,s0))]),
  target([dep(A7,[A4],[]),dep(A0,[A1],[A2]),dep(A1,[],[]),dep(A2,[A7],[A3])],[cf(A1,p(A1,t1)),cf(A0,p(A0,t0)),cf(A2,p(A2,t2)),cf(A3,r(A8,A4)),cf(A4,p(A4,t4)),cf(A7,p(A7,t7)),cf(A0,r(A2,A6)),cf(A3,r(A4,A5)),cf(A3,p(A3,t3))]),
  []).
