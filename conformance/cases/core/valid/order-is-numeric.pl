:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[A9,A10],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A9)),cf(A0,d(A0,A10)),cf(A9,p(A9,s9)),cf(A10,p(A10,s10))]),
  target([],[]),
  [roots([A0])]).
