:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-shuffled-window',
  source([dep(A6,[A1],[]),dep(A0,[A8],[]),dep(A8,[A4],[]),dep(A1,[A0],[])],[cf(A6,r(A0,A4)),cf(A4,p(A4,s4)),cf(A0,p(A0,s2)),cf(A6,r(A5,A5)),cf(A0,r(A0,A7)),cf(A6,p(A6,s0)),cf(A8,p(A8,s3)),cf(A1,p(A1,s1))]),
  target([dep(A8,[A4],[]),dep(A1,[A0],[]),dep(A0,[A8],[]),dep(A6,[A1],[]),dep(A4,[],[])],[cf(A4,p(A4,t4)),cf(A4,r(A2,A1)),cf(A4,r(A3,A0)),cf(A8,p(A8,t3)),cf(A0,p(A0,t2)),cf(A1,p(A1,t1)),cf(A6,p(A6,t0)),cf(A6,r(A1,A2))]),
  []).
