packed_rule(p,source([dep(Ab,[AB,_Ab],[])],[cf(Ab,p(Ab,a)),cf(AB,p(AB,b)),cf(_Ab,p(_Ab,c))]),target([],[]),[]).
