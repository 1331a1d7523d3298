:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-obligations-downward-roots',
  source([dep(A2,[],[]),dep(A3,[A4],[]),dep(A1,[A3],[]),dep(A0,[A2,A1],[])],[cf(A0,p(A0,s0)),cf(A0,r(A3,A4)),cf(A1,p(A1,s1)),cf(A4,p(A4,s4)),cf(A4,r(A3,A5)),cf(A3,r(A8,A7)),cf(A3,p(A3,s3)),cf(A2,p(A2,s2))]),
  target([dep(A1,[A3],[]),dep(A0,[A2,A1],[]),dep(A2,[],[]),dep(A3,[A4],[]),dep(A4,[],[])],[cf(A2,r(A4,A8)),cf(A2,r(A8,A0)),cf(A4,r(A6,A2)),cf(A4,p(A4,t4)),cf(A1,p(A1,t1)),cf(A0,p(A0,t0)),cf(A3,p(A3,t3)),cf(A2,p(A2,t2))]),
  [roots([A4,A3,A0])]).
