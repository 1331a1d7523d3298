:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'\xd83d\\xde00\'))]),
  target([],[]),
  []).
