packed_rule(p,source([dep(A5,[A1,A01],[])],[cf(A5,p(A5,a)),cf(A1,p(A1,b)),cf(A01,p(A01,c))]),target([],[]),[]).
