:- encoding(utf8).
:- style_check(-singleton).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule(either,
  source([dep(A0,[A1,A2],[])],[cf(A0,first(A0,a)),cf(or(A1,A2),either(A0,A1)),cf(A0,last(A0,a))]),
  target([],[]),
  [roots([A0])]).
