:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1,A2,A3],[])],[cf(or(A1),p(A0,a0))]),
  target([],[]),
  []).
