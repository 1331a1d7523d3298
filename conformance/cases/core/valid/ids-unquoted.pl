packed_rule(007,source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
packed_rule(7,source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
packed_rule(+7,source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
packed_rule(-1.50e3,source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
packed_rule([],source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
packed_rule(+,source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
