packed_rule(p,source([dep(A0,[],[])],[cf(A0,=(A0,a)),cf(A0,-(A0,a)),cf(A0,;(A0,a)),cf(A0,!(A0,a)),cf(A0,:-(A0,a)),cf(A0,or(A0,a)),cf(A0,cf(A0,a))]),target([],[]),[]).
