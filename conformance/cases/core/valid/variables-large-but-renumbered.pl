packed_rule(p,source([dep(A4294967296,[A3,B],[])],[cf(A4294967296,p(A4294967296,a)),cf(A3,p(A3,b)),cf(B,p(B,c))]),target([],[]),[]).
