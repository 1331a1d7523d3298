:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels']).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule(full,
  source([dep(A3,[A5,A20],[]),dep(A5,[],[A9])],[cf(or(A20,A5),s(A3,A7)),cf(A5,p(A5,a)),cf(or(A9,A3,A20),q(A9,b))]),
  target([dep(A3,[A5,A300],[])],[cf(A3,p(A3,c)),cf(or(A300,A5),t(A300,A7)),cf(A5,p(A5,d))]),
  []).
packed_rule(either,
  source([dep(A0,[A1,A2],[])],[cf(A0,first(A0,a)),cf(or(A1,A2),either(A0,A1)),cf(A0,last(A0,a))]),
  target([],[]),
  [roots([A0])]).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
