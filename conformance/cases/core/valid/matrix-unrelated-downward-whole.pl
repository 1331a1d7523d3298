:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-downward-whole',
  source([dep(A0,[A5,A1],[A3]),dep(A3,[A4],[]),dep(A1,[A2],[])],[cf(A1,p(A1,s1)),cf(A4,p(A4,s4)),cf(A3,r(A6,A3)),cf(A3,r(A1,A4)),cf(A3,p(A3,s3)),cf(A0,p(A0,s0)),cf(A2,p(A2,s2)),cf(A5,p(A5,s5)),cf(A2,r(A2,A5))]),
  target([dep(A7,[A4],[]),dep(A0,[A7,A3],[A1]),dep(A4,[],[]),dep(A3,[A2],[])],[cf(A0,p(A0,t0)),cf(A2,p(A2,t2)),cf(A1,r(A7,A3)),cf(A2,r(A0,A3)),cf(A3,p(A3,t3)),cf(A1,p(A1,t1)),cf(A4,p(A4,t4)),cf(A4,r(A2,A2)),cf(A7,p(A7,t7))]),
  []).
