:- encoding(utf8).
:- style_check(-singleton).
%@packedfmt option(max_size,'1').
%@packedfmt option(version,'2').
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
