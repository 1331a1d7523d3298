:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,a(A9,A5))]),
  target([dep(A0,[],[])],[cf(A0,b(A7,A5)),cf(A0,c(A9,A0))]),
  [roots([A0])]).
