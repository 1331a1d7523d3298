:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels']).
packed_rule(p,source([dep(Top,[Z,_,B],[])],[cf(or(B,Z),p(Top,a0))]),target([],[]),[]).
