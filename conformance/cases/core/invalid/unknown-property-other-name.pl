:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,source([dep(A0,[A1],[])],[cf(A0,pred(A0,ja))]),target([],[]),[colour(1)]).
