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
