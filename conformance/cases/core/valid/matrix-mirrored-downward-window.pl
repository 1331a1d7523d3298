:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-downward-window',
  source([dep(A4,[],[]),dep(A3,[],[]),dep(A2,[],[]),dep(A1,[],[]),dep(A0,[A1,A2,A4,A3],[])],[cf(A4,r(A7,A0)),cf(A1,p(A1,s1)),cf(A0,p(A0,s0)),cf(A4,p(A4,s4)),cf(A3,r(A3,A6)),cf(A2,p(A2,s2)),cf(A1,r(A6,A3)),cf(A3,p(A3,s3))]),
  target([dep(A1,[],[]),dep(A0,[A1,A2,A3,A4],[]),dep(A4,[],[]),dep(A3,[],[])],[cf(A0,p(A0,t0)),cf(A4,p(A4,t4)),cf(A2,p(A2,t2)),cf(A1,p(A1,t1)),cf(A3,r(A8,A8)),cf(A2,r(A8,A5)),cf(A3,p(A3,t3)),cf(A3,r(A2,A5))]),
  []).
