:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,a))]),target([],[]),[flag(b,x),filter([cf(A0,r(A2,a))]),weight('1'),roots([A0]),optional,flag(a,x),context([cf(A0,r(A3,a))]),filter([cf(A0,r(A1,a))])]).
