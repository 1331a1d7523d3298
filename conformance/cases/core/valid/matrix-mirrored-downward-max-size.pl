:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-downward-max-size',
  source([dep(A2,[A3],[]),dep(A1,[A4],[]),dep(A0,[A5],[A1,A2])],[cf(A2,r(A0,A3)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A0,p(A0,s0)),cf(A3,p(A3,s3)),cf(A5,p(A5,s5)),cf(A5,r(A5,A7)),cf(A0,r(A1,A7)),cf(A4,p(A4,s4))]),
  target([dep(A0,[A5],[A1,A2]),dep(A1,[A4],[]),dep(A4,[],[]),dep(A3,[],[]),dep(A2,[A3],[])],[cf(A2,p(A2,t2)),cf(A5,r(A1,A1)),cf(A0,p(A0,t0)),cf(A1,p(A1,t1)),cf(A3,p(A3,t3)),cf(A5,p(A5,t5)),cf(A4,p(A4,t4)),cf(A1,r(A7,A1)),cf(A0,r(A6,A5))]),
  []).
