:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-downward-max-size',
  source([dep(A0,[A1,A4],[A3]),dep(A3,[],[]),dep(A2,[],[A5]),dep(A1,[A2],[]),dep(A4,[],[])],[cf(A5,p(A5,s5)),cf(A1,p(A1,s1)),cf(A4,r(A3,A2)),cf(A2,p(A2,s2)),cf(A3,r(A3,A2)),cf(A1,r(A7,A3)),cf(A4,p(A4,s4)),cf(A3,p(A3,s3)),cf(A0,p(A0,s0))]),
  target([],[]),
  []).
