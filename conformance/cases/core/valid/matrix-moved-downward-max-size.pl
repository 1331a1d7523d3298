:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-downward-max-size',
  source([dep(A1,[],[]),dep(A2,[],[A4]),dep(A0,[A2,A3],[A1]),dep(A4,[A5],[]),dep(A5,[],[])],[cf(A0,r(A4,A3)),cf(A5,p(A5,s5)),cf(A0,r(A8,A2)),cf(A2,p(A2,s2)),cf(A1,p(A1,s1)),cf(A3,p(A3,s3)),cf(A4,p(A4,s4)),cf(A0,p(A0,s0)),cf(A5,r(A0,A7))]),
  target([dep(A0,[A5,A2,A1],[A3]),dep(A3,[A4],[]),dep(A4,[],[]),dep(A1,[],[])],[cf(A1,p(A1,t1)),cf(A5,p(A5,t5)),cf(A4,p(A4,t4)),cf(A3,r(A2,A4)),cf(A2,p(A2,t2)),cf(A3,p(A3,t3)),cf(A3,r(A3,A0)),cf(A0,p(A0,t0)),cf(A0,r(A2,A1))]),
  []).
