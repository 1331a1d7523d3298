:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-unrelated-shuffled-roots',
  source([dep(A7,[A0,A2],[]),dep(A6,[A7,A5],[]),dep(A2,[],[])],[cf(A0,p(A0,s4)),cf(A7,r(A2,A7)),cf(A0,r(A5,A7)),cf(A7,r(A5,A0)),cf(A2,p(A2,s3)),cf(A7,p(A7,s2)),cf(A5,p(A5,s1)),cf(A6,p(A6,s0))]),
  target([dep(A5,[],[]),dep(A2,[],[]),dep(A6,[A0,A3],[]),dep(A7,[],[]),dep(A3,[A5,A2],[A7])],[cf(A2,p(A2,t3)),cf(A5,p(A5,t1)),cf(A0,p(A0,t4)),cf(A0,r(A2,A1)),cf(A7,r(A5,A0)),cf(A3,p(A3,t7)),cf(A7,p(A7,t2)),cf(A5,r(A6,A1)),cf(A6,p(A6,t0))]),
  [roots([A6,A5,A7])]).
