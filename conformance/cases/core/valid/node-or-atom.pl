:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,a(A0,A7)),cf(A0,a(A0,'7')),cf(A0,a(A0,'A7'))]),
  target([dep(A0,[],[])],[]),
  [roots([A0])]).
