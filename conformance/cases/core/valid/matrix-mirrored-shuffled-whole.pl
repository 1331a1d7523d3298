:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-shuffled-whole',
  source([dep(A1,[A5],[]),dep(A2,[],[]),dep(A7,[A2],[]),dep(A8,[A7,A1],[]),dep(A4,[],[]),dep(A5,[],[A4])],[cf(A8,p(A8,s0)),cf(A7,p(A7,s1)),cf(A4,p(A4,s4)),cf(A1,p(A1,s2)),cf(A7,r(A8,A2)),cf(A2,p(A2,s5)),cf(A5,r(A0,A7)),cf(A5,r(A8,A2)),cf(A5,p(A5,s3))]),
  target([dep(A2,[],[]),dep(A1,[A5],[]),dep(A5,[],[A4]),dep(A7,[A2],[]),dep(A8,[A1,A7],[])],[cf(A5,r(A4,A1)),cf(A1,r(A1,A4)),cf(A4,p(A4,t4)),cf(A5,p(A5,t3)),cf(A2,p(A2,t5)),cf(A8,p(A8,t0)),cf(A1,p(A1,t2)),cf(A4,r(A0,A0)),cf(A7,p(A7,t1))]),
  []).
