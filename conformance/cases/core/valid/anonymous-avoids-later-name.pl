packed_rule(p,source([dep(A2,[],[])],[cf(A2,p(_,A0))]),target([],[]),[]).
