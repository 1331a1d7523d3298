:- encoding(utf8).
:- style_check(-singleton).
packed_rule(sized,
  source([dep(A0,[A2],[A1]),dep(A1,[],[A3])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,s1)),cf(A1,d(A1,A3)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3))]),
  target([],[]),
  []).
