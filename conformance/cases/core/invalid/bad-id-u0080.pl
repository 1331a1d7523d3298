:- encoding(utf8).
:- style_check(-singleton).
packed_rule('a\x80\b',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
