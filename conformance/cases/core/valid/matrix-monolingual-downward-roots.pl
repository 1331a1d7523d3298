:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-monolingual-downward-roots',
  source([dep(A2,[],[A3]),dep(A3,[],[]),dep(A5,[],[]),dep(A0,[A4,A2,A1,A5],[])],[cf(A4,r(A5,A8)),cf(A1,p(A1,s1)),cf(A3,r(A6,A6)),cf(A2,p(A2,s2)),cf(A3,r(A8,A4)),cf(A0,p(A0,s0)),cf(A3,p(A3,s3)),cf(A5,p(A5,s5)),cf(A4,p(A4,s4))]),
  target([],[]),
  [roots([A0,A4,A3])]).
