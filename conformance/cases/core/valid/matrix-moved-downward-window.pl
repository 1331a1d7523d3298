:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-moved-downward-window',
  source([dep(A3,[],[]),dep(A0,[A1,A3,A4],[]),dep(A1,[],[A2])],[cf(A4,p(A4,s4)),cf(A3,p(A3,s3)),cf(A0,p(A0,s0)),cf(A2,p(A2,s2)),cf(A1,p(A1,s1)),cf(A2,r(A5,A6)),cf(A4,r(A3,A3)),cf(A0,r(A3,A0))]),
  target([dep(A0,[A1],[]),dep(A3,[A4],[]),dep(A1,[A2,A3],[]),dep(A2,[],[])],[cf(A3,p(A3,t3)),cf(A4,p(A4,t4)),cf(A4,r(A6,A1)),cf(A1,p(A1,t1)),cf(A2,r(A7,A8)),cf(A4,r(A3,A6)),cf(A2,p(A2,t2)),cf(A0,p(A0,t0))]),
  []).
