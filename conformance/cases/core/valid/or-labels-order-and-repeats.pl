:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,['or-labels']).
packed_rule(p,
  source([dep(A0,[A1,A2,A3],[])],[cf(or(A3,A1,A3),p(A0,a0)),cf(or(A2,A2),p(A0,a1)),cf(or(A1),p(A0,a2)),cf(or(A3,A0),p(A0,a3)),cf(or(A2,A1,A1),p(A0,a4)),cf(or(A3,A1,A3),p(A0,a0)),cf(or(A2,A2),p(A0,a1)),cf(or(A1),p(A0,a2)),cf(or(A3,A0),p(A0,a3)),cf(or(A2,A1,A1),p(A0,a4))]),
  target([],[]),
  []).
