:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-shuffled-whole',
  source([dep(A8,[],[A4]),dep(A0,[A7,A8],[]),dep(A7,[A3],[])],[cf(A7,p(A7,s3)),cf(A3,p(A3,s4)),cf(A4,p(A4,s2)),cf(A8,p(A8,s1)),cf(A8,r(A5,A1)),cf(A7,r(A0,A6)),cf(A8,r(A1,A3)),cf(A0,p(A0,s0))]),
  target([dep(A8,[],[]),dep(A1,[A7],[]),dep(A7,[],[]),dep(A0,[A1,A3],[]),dep(A3,[A8,A4],[])],[cf(A3,r(A7,A0)),cf(A1,p(A1,t7)),cf(A8,r(A6,A6)),cf(A8,p(A8,t1)),cf(A0,r(A1,A8)),cf(A3,p(A3,t4)),cf(A0,p(A0,t0)),cf(A7,p(A7,t3)),cf(A4,p(A4,t2))]),
  []).
