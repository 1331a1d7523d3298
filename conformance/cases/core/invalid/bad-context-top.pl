:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A4294967296,[],[])],[cf(A4294967296,p(A4294967296,s4294967296))]),
  target([],[]),
  []).
