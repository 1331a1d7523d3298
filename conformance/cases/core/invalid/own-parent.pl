:- encoding(utf8).
:- style_check(-singleton).
packed_rule('own-parent',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([dep(A0,[A0],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A0))]),
  []).
