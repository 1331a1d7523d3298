:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-downward-roots',
  source([dep(A3,[],[]),dep(A0,[A3],[A1]),dep(A1,[A2],[A4]),dep(A2,[],[]),dep(A4,[A5],[])],[cf(A3,p(A3,s3)),cf(A3,r(A0,A3)),cf(A2,r(A2,A5)),cf(A5,p(A5,s5)),cf(A4,p(A4,s4)),cf(A0,p(A0,s0)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A0,r(A0,A4))]),
  target([dep(A5,[],[]),dep(A3,[],[]),dep(A4,[A5],[]),dep(A2,[],[]),dep(A0,[A3],[A1]),dep(A1,[A2],[A4])],[cf(A5,p(A5,t5)),cf(A2,p(A2,t2)),cf(A4,p(A4,t4)),cf(A3,p(A3,t3)),cf(A0,p(A0,t0)),cf(A2,r(A0,A8)),cf(A1,r(A7,A1)),cf(A1,r(A2,A4)),cf(A1,p(A1,t1))]),
  [roots([A4,A0,A5])]).
