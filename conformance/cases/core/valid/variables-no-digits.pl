packed_rule(p,source([dep(A5,[A3,A],[])],[cf(A5,p(A5,a)),cf(A3,p(A3,b)),cf(A,p(A,c))]),target([],[]),[]).
