:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels']).
packed_rule(p,source([dep(A0,[or(A1,A2)],[])],[cf(A0,p(A0,a0))]),target([],[]),[]).
