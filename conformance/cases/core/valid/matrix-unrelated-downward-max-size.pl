:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-downward-max-size',
  source([dep(A2,[A3],[]),dep(A0,[A4,A1,A2],[]),dep(A4,[],[]),dep(A3,[A5],[])],[cf(A3,p(A3,s3)),cf(A1,r(A1,A2)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A0,p(A0,s0)),cf(A0,r(A7,A6)),cf(A4,p(A4,s4)),cf(A5,p(A5,s5)),cf(A4,r(A4,A6))]),
  target([dep(A4,[A2],[]),dep(A3,[],[]),dep(A7,[A4],[]),dep(A0,[A3,A7],[]),dep(A2,[A1],[])],[cf(A0,p(A0,t0)),cf(A4,r(A5,A3)),cf(A1,p(A1,t1)),cf(A3,p(A3,t3)),cf(A2,p(A2,t2)),cf(A4,p(A4,t4)),cf(A4,r(A6,A6)),cf(A7,p(A7,t7)),cf(A7,r(A0,A5))]),
  []).
