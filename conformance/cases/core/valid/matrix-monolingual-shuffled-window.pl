:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-shuffled-window',
  source([dep(A3,[],[]),dep(A7,[A0,A2,A6],[]),dep(A2,[A3],[])],[cf(A7,r(A1,A2)),cf(A2,p(A2,s2)),cf(A0,p(A0,s1)),cf(A6,p(A6,s3)),cf(A0,r(A7,A3)),cf(A3,p(A3,s4)),cf(A0,r(A7,A7)),cf(A7,p(A7,s0))]),
  target([],[]),
  []).
