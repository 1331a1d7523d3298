packed_rule(p,source([dep(Z,[Y,X],[])],[cf(Z,p(Z,a)),cf(Y,p(Y,b)),cf(X,p(X,c))]),target([],[]),[]).
