:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1,A2],[])],[]),
  target([dep(A0,[A1,A2],[])],[]),
  [roots([A0])]).
