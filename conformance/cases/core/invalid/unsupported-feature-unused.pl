packedfmt(1,[time_travel]).
packed_rule(p,source([dep(A0,[A1],[])],[cf(A0,pred(A0,ja))]),target([],[]),[]).
