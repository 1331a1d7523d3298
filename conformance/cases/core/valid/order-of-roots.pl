:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A2,[A1],[]),dep(A1,[A0],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A1,d(A1,A0)),cf(A2,p(A2,s2)),cf(A2,d(A2,A1))]),
  target([],[]),
  []).
