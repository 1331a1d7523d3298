:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
type(007,[]).
type(7,[007]).
type([],['7']).
table([],[[[],1.0],[]]).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,type([])))]),target([],[]),[weight(+01.50e3),flag(007,[])]).
