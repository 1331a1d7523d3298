:- encoding(utf8).
:- style_check(-singleton).
packed_rule('\xd800\',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
