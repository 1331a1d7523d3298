packed_rule(p,source([dep(A7,[A5,A3],[])],[cf(A7,p(A7,a)),cf(A5,p(A5,b)),cf(A3,p(A3,c))]),target([],[]),[]).
