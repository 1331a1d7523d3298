packed_rule(p,source([dep(A5,[A3,A1x],[])],[cf(A5,p(A5,a)),cf(A3,p(A3,b)),cf(A1x,p(A1x,c))]),target([],[]),[]).
