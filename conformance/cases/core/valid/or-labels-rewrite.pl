:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels',rewrite]).
type(top,[]).
type(word,[top]).
type('Thing',[]).
type(noun,[word,'Thing']).
type('',[]).
table(z,[[a,'é\xa\'],[],['','[]','007']]).
table(top,[]).
packed_rule(both,
  source([dep(A0,[A1,A2],[])],[cf(A0,p(A0,a)),cf(or(A1,A2),s(A0,type(noun)))]),
  target([dep(A0,[A1,A2],[])],[cf(A1,p(A1,b)),cf(or(A2,A1),t(A4,pattern('_n_.*$')))]),
  [context([cf(or(A0,A2),c(A5,A2))]),filter([cf(A1,f(A1,a))]),filter([cf(or(A2,A1),g(A6,type(noun)))]),optional]).
packed_rule(either,
  source([dep(A0,[A1,A2],[])],[cf(A0,first(A0,a)),cf(or(A1,A2),either(A0,A1)),cf(A0,last(A0,a))]),
  target([],[]),
  [roots([A0])]).
