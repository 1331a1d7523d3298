:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[A1,A2,A3])],[cf(A0,a(A3,A2))]),
  target([dep(A0,[],[A1,A2,A3])],[cf(A0,b(A1,A3))]),
  [roots([A0])]).
