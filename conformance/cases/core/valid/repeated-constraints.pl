:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,b(A0,x)),cf(A0,a(A0,x)),cf(A0,b(A0,x))]),
  target([dep(A0,[],[])],[]),
  [roots([A0])]).
