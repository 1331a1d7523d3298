:- encoding(utf8).
:- style_check(-singleton).
packed_rule(first,
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
packed_rule(second,
  %@packedfmt score(p,'1\xa\').
  source([dep(A3,[A1],[A2])],[cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A3,d(A3,A1)),cf(A3,d(A3,A2))]),
  target([],[]),
  []).
