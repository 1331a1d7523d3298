:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-downward-roots',
  source([dep(A2,[],[A4]),dep(A5,[],[]),dep(A0,[A1,A3],[A2]),dep(A1,[],[A5])],[cf(A1,p(A1,s1)),cf(A0,p(A0,s0)),cf(A0,r(A4,A2)),cf(A3,p(A3,s3)),cf(A4,r(A3,A4)),cf(A2,p(A2,s2)),cf(A5,p(A5,s5)),cf(A4,r(A8,A0)),cf(A4,p(A4,s4))]),
  target([dep(A1,[],[]),dep(A3,[A2],[]),dep(A7,[A4],[]),dep(A0,[A1,A3],[A7])],[cf(A0,p(A0,t0)),cf(A2,r(A4,A2)),cf(A4,r(A0,A2)),cf(A4,p(A4,t4)),cf(A7,p(A7,t7)),cf(A3,p(A3,t3)),cf(A3,r(A3,A2)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2))]),
  [roots([A0,A4,A3])]).
