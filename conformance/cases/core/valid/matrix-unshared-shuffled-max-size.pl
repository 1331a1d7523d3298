:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unshared-shuffled-max-size',
  source([dep(A4,[],[]),dep(A8,[A3],[]),dep(A0,[A7,A8],[]),dep(A5,[A4,A0],[])],[cf(A3,r(A4,A3)),cf(A8,p(A8,s2)),cf(A4,p(A4,s6)),cf(A7,p(A7,s3)),cf(A8,r(A6,A8)),cf(A3,p(A3,s4)),cf(A8,r(A5,A0)),cf(A0,p(A0,s1)),cf(A5,p(A5,s0))]),
  target([dep(A2,[A0],[]),dep(A3,[],[]),dep(A8,[],[A3]),dep(A7,[],[]),dep(A5,[A2],[]),dep(A0,[A7,A8],[])],[cf(A0,p(A0,t1)),cf(A8,p(A8,t2)),cf(A3,p(A3,t4)),cf(A7,p(A7,t3)),cf(A5,p(A5,t0)),cf(A2,r(A0,A1)),cf(A2,p(A2,t7)),cf(A8,r(A0,A7)),cf(A7,r(A3,A6))]),
  []).
