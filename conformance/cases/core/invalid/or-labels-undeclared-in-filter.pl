:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
type(top,[]).
type(word,[top]).
type('Thing',[]).
type(noun,[word,'Thing']).
type('',[]).
table(z,[[a,'é\xa\'],[],['','[]','007']]).
table(top,[]).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule(p,
  source([dep(A0,[A1,A2,A3],[])],[cf(A0,p(A0,a0))]),
  target([],[]),
  [filter([cf(or(A0,A1),p(A0,a0))])]).
