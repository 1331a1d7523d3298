:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([],[]),
  target([],[]),
  []).
