:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1],[])],[cf(A0,a(A1,A1)),cf(A0,b(A1,A0)),cf(A0,c(A0,A0))]),
  target([dep(A0,[A1],[])],[]),
  [roots([A0])]).
