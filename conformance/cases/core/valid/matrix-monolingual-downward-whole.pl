:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-downward-whole',
  source([dep(A4,[],[]),dep(A0,[A1],[A2]),dep(A3,[A4],[]),dep(A2,[A3],[])],[cf(A2,p(A2,s2)),cf(A4,p(A4,s4)),cf(A0,r(A8,A5)),cf(A1,r(A6,A0)),cf(A1,p(A1,s1)),cf(A3,p(A3,s3)),cf(A0,p(A0,s0)),cf(A0,r(A3,A5))]),
  target([],[]),
  []).
