:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-shuffled-roots',
  source([dep(A5,[],[A6,A0]),dep(A0,[],[]),dep(A6,[],[]),dep(A2,[A7],[]),dep(A7,[A4],[A5])],[cf(A0,r(A2,A8)),cf(A5,p(A5,s2)),cf(A0,p(A0,s5)),cf(A7,p(A7,s1)),cf(A0,r(A7,A8)),cf(A6,p(A6,s3)),cf(A2,p(A2,s0)),cf(A4,p(A4,s4)),cf(A6,r(A7,A4))]),
  target([],[]),
  [roots([A2,A7,A5])]).
