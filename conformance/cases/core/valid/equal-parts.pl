:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A1,A2],[])],[cf(A0,p(A0,a)),cf(A0,p(A0,a))]),
  target([],[]),
  []).
packed_rule(p,
  source([dep(A0,[A1,A2],[])],[cf(A0,p(A0,a)),cf(A0,p(A0,a))]),
  target([],[]),
  []).
