:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels']).
packed_rule(p,source([dep(A0,[A1,A2,A3],[])],[cf(or([A1,A2]),p(A0,a0))]),target([],[]),[]).
