:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-downward-max-size',
  source([dep(A2,[A3],[]),dep(A4,[],[]),dep(A1,[],[]),dep(A6,[],[A1]),dep(A0,[A6,A2],[]),dep(A3,[A4],[])],[cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A0,p(A0,s0)),cf(A4,r(A5,A1)),cf(A2,p(A2,s2)),cf(A6,r(A7,A7)),cf(A6,r(A8,A5)),cf(A6,p(A6,s6)),cf(A1,p(A1,s1))]),
  target([dep(A3,[],[A4]),dep(A7,[A3],[]),dep(A2,[A7],[]),dep(A4,[],[]),dep(A0,[A2,A1],[])],[cf(A7,p(A7,t7)),cf(A4,p(A4,t4)),cf(A7,r(A6,A6)),cf(A2,r(A0,A8)),cf(A0,p(A0,t0)),cf(A3,p(A3,t3)),cf(A1,p(A1,t1)),cf(A0,r(A2,A5)),cf(A2,p(A2,t2))]),
  []).
