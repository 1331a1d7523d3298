:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-downward-window',
  source([dep(A2,[A4],[]),dep(A1,[A2],[]),dep(A0,[A3,A1],[]),dep(A4,[A5],[])],[cf(A5,p(A5,s5)),cf(A4,p(A4,s4)),cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A4,r(A4,A3)),cf(A3,p(A3,s3)),cf(A2,r(A1,A6)),cf(A2,p(A2,s2)),cf(A1,r(A2,A3))]),
  target([],[]),
  []).
