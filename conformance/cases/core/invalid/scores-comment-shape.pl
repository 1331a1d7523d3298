:- encoding(utf8).
:- style_check(-singleton).
packed_rule(first,
%@packedfmt score(p).
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
