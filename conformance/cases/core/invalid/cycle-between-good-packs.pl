:- encoding(utf8).
:- style_check(-singleton).
packed_rule(good,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[A1],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule(p,
  source([dep(A0,[A1],[]),dep(A1,[A0],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1)),cf(A1,d(A1,A0))]),
  target([],[]),
  []).
packed_rule(after,
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([],[]),
  []).
