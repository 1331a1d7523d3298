:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels',rewrite]).
type(top,[]).
type(x,[top]).
table(settings,[[prefix,'ja:']]).
packed_rule(both,
  source([dep(A0,[A1],[]),
          dep(A1,[],[])],
         [cf(or(A0,A1),isa(A1,type(x)))]),
  target([dep(A0,[A1],[]),
          dep(A1,[],[])],
         [cf(A1,pred(A1,pattern('^a')))]),
  [context([cf(A0,near(A0,A2))]),
   filter([cf(A1,mark(A1,done))]),
   optional,
   weight('0.50'),
   flag(source,test)]).
