packedfmt(1,[rewrite]).
packed_rule(p,source([dep(A,[],[])],[]),target([],[]),[filter([cf(A,r(C,_))]),context([cf(A,r(_,C))])]).
