:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-shuffled-window',
  source([dep(A2,[A1,A5],[]),dep(A6,[],[]),dep(A4,[],[A2]),dep(A0,[A4,A6],[]),dep(A5,[],[])],[cf(A0,p(A0,s0)),cf(A2,p(A2,s2)),cf(A6,p(A6,s1)),cf(A6,r(A8,A6)),cf(A1,p(A1,s3)),cf(A4,p(A4,s6)),cf(A5,p(A5,s4)),cf(A0,r(A4,A6)),cf(A5,r(A2,A8))]),
  target([dep(A5,[],[]),dep(A7,[A2],[]),dep(A2,[A5,A1],[]),dep(A1,[],[]),dep(A0,[A7],[A6])],[cf(A2,p(A2,t2)),cf(A7,p(A7,t7)),cf(A1,p(A1,t3)),cf(A5,r(A2,A6)),cf(A0,p(A0,t0)),cf(A6,p(A6,t1)),cf(A6,r(A0,A7)),cf(A5,p(A5,t4)),cf(A0,r(A0,A6))]),
  []).
