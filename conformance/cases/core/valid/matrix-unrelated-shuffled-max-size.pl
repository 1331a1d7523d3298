:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-shuffled-max-size',
  source([dep(A2,[A8],[]),dep(A3,[A7],[]),dep(A5,[A0,A3],[]),dep(A0,[A2],[])],[cf(A2,p(A2,s4)),cf(A8,r(A3,A3)),cf(A0,p(A0,s2)),cf(A3,p(A3,s1)),cf(A2,r(A8,A7)),cf(A7,p(A7,s3)),cf(A5,p(A5,s0)),cf(A8,p(A8,s5)),cf(A5,r(A6,A3))]),
  target([dep(A4,[],[]),dep(A0,[A4],[A2]),dep(A8,[A7],[]),dep(A7,[],[]),dep(A2,[A8,A3],[])],[cf(A2,r(A1,A7)),cf(A4,p(A4,t7)),cf(A8,p(A8,t5)),cf(A8,r(A2,A2)),cf(A0,p(A0,t2)),cf(A2,p(A2,t4)),cf(A3,r(A7,A0)),cf(A7,p(A7,t3)),cf(A3,p(A3,t1))]),
  []).
