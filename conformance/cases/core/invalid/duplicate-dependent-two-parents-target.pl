:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([dep(A0,[A1,A2],[]),dep(A1,[A3],[]),dep(A2,[A3],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2)),cf(A2,d(A2,A3)),cf(A3,p(A3,t3))]),
  []).
