:- encoding(utf8).
:- style_check(-singleton).
packedfmt(10,[]).
packed_rule(good,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([],[]),
  []).
