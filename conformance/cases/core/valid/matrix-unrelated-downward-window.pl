:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-downward-window',
  source([dep(A1,[],[]),dep(A0,[A1,A2],[]),dep(A2,[A4],[A3])],[cf(A2,p(A2,s2)),cf(A4,p(A4,s4)),cf(A3,p(A3,s3)),cf(A1,p(A1,s1)),cf(A1,r(A3,A1)),cf(A0,p(A0,s0)),cf(A1,r(A8,A2)),cf(A1,r(A4,A8))]),
  target([dep(A7,[A4],[A2]),dep(A0,[A1,A3,A7],[]),dep(A3,[],[]),dep(A4,[],[])],[cf(A7,r(A5,A7)),cf(A7,p(A7,t7)),cf(A3,p(A3,t3)),cf(A2,p(A2,t2)),cf(A0,p(A0,t0)),cf(A2,r(A6,A5)),cf(A1,p(A1,t1)),cf(A4,r(A6,A3)),cf(A4,p(A4,t4))]),
  []).
