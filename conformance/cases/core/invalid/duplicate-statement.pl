:- encoding(utf8).
:- style_check(-singleton).
packed_rule('duplicate-statement',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([dep(A0,[A1],[]),dep(A0,[A2],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2))]),
  []).
