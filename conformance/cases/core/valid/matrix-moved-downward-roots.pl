:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-downward-roots',
  source([dep(A4,[],[]),dep(A5,[],[]),dep(A0,[A2,A4,A3],[A1]),dep(A3,[A5],[]),dep(A1,[],[])],[cf(A2,p(A2,s2)),cf(A2,r(A7,A4)),cf(A3,p(A3,s3)),cf(A5,p(A5,s5)),cf(A1,r(A4,A6)),cf(A0,p(A0,s0)),cf(A5,r(A6,A5)),cf(A1,p(A1,s1)),cf(A4,p(A4,s4))]),
  target([dep(A0,[A1],[A3,A2]),dep(A4,[A5],[]),dep(A5,[],[]),dep(A2,[],[]),dep(A3,[],[]),dep(A1,[A4],[])],[cf(A5,p(A5,t5)),cf(A2,p(A2,t2)),cf(A4,p(A4,t4)),cf(A5,r(A8,A5)),cf(A4,r(A2,A3)),cf(A3,p(A3,t3)),cf(A1,p(A1,t1)),cf(A4,r(A1,A3)),cf(A0,p(A0,t0))]),
  [roots([A5,A3,A0])]).
