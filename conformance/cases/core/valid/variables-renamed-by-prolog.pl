packed_rule(p,source([dep(_G9,[_123,_12],[])],[cf(_G9,p(_G9,a)),cf(_123,p(_123,b)),cf(_12,p(_12,c))]),target([],[]),[]).
