:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-shuffled-whole',
  source([dep(A4,[],[]),dep(A5,[],[]),dep(A3,[A6,A0,A2],[]),dep(A2,[],[A4]),dep(A6,[A5],[])],[cf(A2,p(A2,s4)),cf(A6,p(A6,s2)),cf(A4,p(A4,s5)),cf(A0,p(A0,s1)),cf(A3,p(A3,s0)),cf(A3,r(A1,A7)),cf(A4,r(A5,A8)),cf(A5,p(A5,s3)),cf(A2,r(A4,A3))]),
  target([],[]),
  []).
