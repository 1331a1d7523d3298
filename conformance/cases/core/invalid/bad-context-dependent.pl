:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A4294967297],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A4294967297)),cf(A4294967297,p(A4294967297,s4294967297))]),
  target([],[]),
  []).
