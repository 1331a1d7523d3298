:- encoding(utf8).
:- style_check(-singleton).
packed_rule('skip-past-the-end-0',
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[A1],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule('skip-past-the-end-1',
  source([dep(A0,[],[])],[cf(A0,p(A0,s0))]),
  target([dep(A1,[],[])],[cf(A1,p(A1,t1))]),
  []).
packed_rule('skip-past-the-end-2',
  source([dep(A0,[A1,A2],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2))]),
  target([],[]),
  []).
packed_rule('skip-past-the-end-3',
  source([dep(A4,[],[])],[cf(A4,p(A4,s4))]),
  target([dep(A4,[],[])],[cf(A4,p(A4,t4))]),
  []).
