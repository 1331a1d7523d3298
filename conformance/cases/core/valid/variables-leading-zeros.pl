packed_rule(p,source([dep(A00,[A010,A9],[])],[cf(A00,p(A00,a)),cf(A010,p(A010,b)),cf(A9,p(A9,c))]),target([],[]),[]).
