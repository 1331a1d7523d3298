:-encoding( utf8 ). :- % a.
 style_check(
-singleton
) . packed_rule(a,source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),[]).
packed_rule(b,source([dep(A2,[],[])],[cf(A2,p(A2,s2))]),target([],[]),[roots([A2])]).
