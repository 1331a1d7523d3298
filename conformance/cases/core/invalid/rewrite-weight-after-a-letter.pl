:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,a))]),
  target([],[]),
  [weight(x1)]).
