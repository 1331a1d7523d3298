:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
packed_rule(p,
  source([dep(A0,[],[A1,A2,A3])],[cf(A0,s(A0,A9))]),
  target([dep(A0,[],[])],[cf(A0,t(A8,A3))]),
  [context([cf(A0,c(A7,A2)),cf(A0,c(A9,A8))]),filter([cf(A0,f(A6,A1))]),filter([cf(A0,f(A6,A1))])]).
