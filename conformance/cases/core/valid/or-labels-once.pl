:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels']).
packed_rule(either,
  source([dep(A0,[A1,A2],[])],[cf(A0,first(A0,a)),cf(or(A1,A2),either(A0,A1)),cf(A0,last(A0,a))]),
  target([],[]),
  [roots([A0])]).
