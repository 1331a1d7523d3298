:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
packed_rule(p,
  source([dep(A0,[A1,A2],[])],[cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2))]),
  target([dep(A0,[A1,A2],[])],[cf(A0,p(A0,t0)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2))]),
  [context([cf(A1,c(A1,A2))]),filter([cf(A2,f(A2,type(noun)))]),filter([]),filter([cf(A1,c(A1,A2)),cf(A2,f(A2,type(noun)))]),filter([cf(A2,f(A2,type(noun)))])]).
