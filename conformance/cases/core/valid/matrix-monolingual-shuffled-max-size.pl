:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-shuffled-max-size',
  source([dep(A4,[],[]),dep(A5,[A4],[A6]),dep(A6,[A3],[A2]),dep(A2,[A7],[]),dep(A3,[],[]),dep(A7,[],[])],[cf(A4,p(A4,s4)),cf(A5,p(A5,s0)),cf(A6,p(A6,s1)),cf(A7,p(A7,s3)),cf(A2,r(A6,A0)),cf(A3,r(A4,A0)),cf(A6,r(A2,A3)),cf(A2,p(A2,s2)),cf(A3,p(A3,s5))]),
  target([],[]),
  []).
