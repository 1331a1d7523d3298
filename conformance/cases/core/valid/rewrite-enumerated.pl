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
:- style_check(-discontiguous).
rule([rel(n(0),X0),pred(X0,type(noun))],[rel(n(0),X1),pred(X1,pattern('_n_.*$'))],[context([arg(X2,X0)]),filter([pred(X2,not),arg(X3,X2)]),filter([pred(X3,pattern('_n_.*$'))]),optional,weight('0.50'),flag(equal,x),flag(block,'')]).
rule([p(n(0),a)],[]).
rule([rel(n(0),X0),pred(X0,type(noun))],[rel(n(0),X1),pred(X1,pattern('_n_.*$'))],[context([arg(X2,X0)]),filter([pred(X2,not),arg(X3,X2)]),filter([pred(X3,pattern('_n_.*$'))]),optional,weight('0.50'),flag(equal,x),flag(block,'')]).
