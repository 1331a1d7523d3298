:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-downward-window',
  source([dep(A3,[],[]),dep(A0,[A1],[A2]),dep(A6,[A3],[]),dep(A1,[A4],[]),dep(A2,[],[A6])],[cf(A4,r(A0,A8)),cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A6,r(A8,A3)),cf(A6,p(A6,s6)),cf(A1,r(A8,A6))]),
  target([dep(A3,[],[]),dep(A0,[A1],[A2]),dep(A7,[A4],[]),dep(A2,[A3],[]),dep(A1,[A7],[])],[cf(A7,p(A7,t7)),cf(A1,p(A1,t1)),cf(A0,p(A0,t0)),cf(A4,r(A0,A4)),cf(A3,p(A3,t3)),cf(A7,r(A4,A6)),cf(A4,p(A4,t4)),cf(A2,p(A2,t2)),cf(A4,r(A3,A5))]),
  []).
