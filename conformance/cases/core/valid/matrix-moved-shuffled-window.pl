:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-shuffled-window',
  source([dep(A5,[],[]),dep(A1,[A8,A3,A2,A5],[]),dep(A3,[A4],[])],[cf(A5,p(A5,s3)),cf(A5,r(A1,A8)),cf(A1,r(A5,A4)),cf(A8,p(A8,s1)),cf(A2,r(A2,A2)),cf(A2,p(A2,s4)),cf(A4,p(A4,s5)),cf(A3,p(A3,s2)),cf(A1,p(A1,s0))]),
  target([dep(A1,[A5,A8],[A3]),dep(A5,[A4],[]),dep(A4,[],[]),dep(A2,[],[]),dep(A8,[A2],[])],[cf(A1,r(A5,A4)),cf(A4,p(A4,t5)),cf(A3,p(A3,t2)),cf(A2,p(A2,t4)),cf(A5,r(A6,A7)),cf(A5,p(A5,t3)),cf(A8,p(A8,t1)),cf(A1,p(A1,t0)),cf(A1,r(A8,A1))]),
  []).
