:- encoding(utf8).
:- style_check(-singleton).
packed_rule('dependent-of-two',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([dep(A0,[A1,A2],[]),dep(A1,[A2],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1)),cf(A1,d(A1,A2)),cf(A2,p(A2,t2))]),
  []).
