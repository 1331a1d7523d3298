packed_rule(p,source([dep(A2,[_,_,_],[])],[cf(A2,p(A2,a))]),target([],[]),[]).
