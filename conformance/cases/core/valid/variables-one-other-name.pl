packed_rule(p,source([dep(A5,[A3,B],[])],[cf(A5,p(A5,a)),cf(A3,p(A3,b)),cf(B,p(B,c))]),target([],[]),[]).
