:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-downward-whole',
  source([dep(A5,[],[]),dep(A1,[A2],[]),dep(A2,[],[A3]),dep(A0,[A1],[]),dep(A3,[A5],[A4])],[cf(A4,r(A7,A5)),cf(A4,p(A4,s4)),cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A5,p(A5,s5)),cf(A5,r(A1,A4)),cf(A2,p(A2,s2)),cf(A1,r(A3,A3)),cf(A3,p(A3,s3))]),
  target([dep(A4,[],[]),dep(A2,[A5,A4,A3],[]),dep(A1,[],[A2]),dep(A0,[A1],[])],[cf(A4,r(A0,A5)),cf(A2,r(A5,A4)),cf(A1,p(A1,t1)),cf(A2,p(A2,t2)),cf(A5,p(A5,t5)),cf(A5,r(A1,A1)),cf(A4,p(A4,t4)),cf(A3,p(A3,t3)),cf(A0,p(A0,t0))]),
  []).
