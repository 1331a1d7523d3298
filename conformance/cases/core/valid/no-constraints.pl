:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[]),
  target([dep(A0,[],[])],[]),
  [roots([A0])]).
