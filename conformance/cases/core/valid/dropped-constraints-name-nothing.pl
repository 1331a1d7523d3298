:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1],[])],[cf(A1,a(A8,A1)),cf(A0,b(A9,A1))]),
  target([dep(A0,[A1],[])],[]),
  [roots([A0])]).
