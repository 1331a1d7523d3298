packed_rule(p,source([dep(X,[Y,Z],[])],[cf(X,p(X,a)),cf(Y,p(Y,b)),cf(Z,p(Z,c))]),target([],[]),[]).
packed_rule(p,source([dep(A2,[A1,A0],[])],[cf(A2,p(A2,a)),cf(A1,p(A1,b)),cf(A0,p(A0,c))]),target([],[]),[]).
packed_rule(p,source([dep(Z,[X,Y],[])],[cf(Z,p(Z,a)),cf(X,p(X,b)),cf(Y,p(Y,c))]),target([],[]),[]).
