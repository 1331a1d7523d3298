:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[A1])],[cf(A1,a(A1,x))]),
  target([dep(A0,[],[A1])],[cf(A1,b(A1,A0))]),
  [roots([A0])]).
