:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1],[])],[]),
  target([dep(A0,[],[])],[cf(A1,p(A0,a))]),
  []).
