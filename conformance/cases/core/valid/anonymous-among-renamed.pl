packed_rule(p,source([dep(T,[_],[])],[cf(T,p(T,a))]),target([],[]),[]).
