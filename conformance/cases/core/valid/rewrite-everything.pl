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
packed_rule(full,
  source([dep(A0,[],[])],[cf(A0,rel(A0,A1)),cf(A0,pred(A1,type(noun)))]),
  target([dep(A0,[],[])],[cf(A0,rel(A0,A2)),cf(A0,pred(A2,pattern('_n_.*$')))]),
  [context([cf(A0,arg(A3,A1))]),filter([cf(A0,pred(A3,not)),cf(A0,arg(A4,A3))]),filter([cf(A0,pred(A4,pattern('_n_.*$')))]),optional,weight('0.50'),flag(equal,x),flag(block,'')]).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
