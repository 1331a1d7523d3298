:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-shuffled-max-size',
  source([dep(A8,[A4],[]),dep(A5,[A0],[]),dep(A4,[A7,A5],[]),dep(A7,[],[])],[cf(A0,p(A0,s4)),cf(A8,p(A8,s0)),cf(A8,r(A5,A6)),cf(A8,r(A1,A3)),cf(A5,r(A1,A3)),cf(A7,p(A7,s2)),cf(A5,p(A5,s3)),cf(A4,p(A4,s1))]),
  target([dep(A0,[],[]),dep(A4,[A5,A7],[]),dep(A7,[],[]),dep(A8,[A4],[]),dep(A5,[A0],[])],[cf(A7,p(A7,t2)),cf(A0,p(A0,t4)),cf(A0,r(A4,A8)),cf(A5,r(A0,A7)),cf(A5,p(A5,t3)),cf(A0,r(A2,A6)),cf(A8,p(A8,t0)),cf(A4,p(A4,t1))]),
  []).
