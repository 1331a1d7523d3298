:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-downward-whole',
  source([dep(A0,[A1,A4],[]),dep(A2,[],[]),dep(A1,[A5,A3],[A2]),dep(A3,[],[])],[cf(A5,p(A5,s5)),cf(A0,p(A0,s0)),cf(A1,r(A1,A4)),cf(A3,p(A3,s3)),cf(A1,p(A1,s1)),cf(A1,r(A4,A6)),cf(A5,r(A0,A1)),cf(A4,p(A4,s4)),cf(A2,p(A2,s2))]),
  target([dep(A5,[],[]),dep(A0,[A1,A4],[]),dep(A2,[],[]),dep(A1,[A5,A3],[A2]),dep(A4,[],[])],[cf(A2,p(A2,t2)),cf(A5,r(A6,A8)),cf(A1,p(A1,t1)),cf(A4,r(A3,A1)),cf(A3,p(A3,t3)),cf(A5,p(A5,t5)),cf(A0,p(A0,t0)),cf(A4,p(A4,t4)),cf(A5,r(A5,A6))]),
  []).
