:- encoding(utf8).
:- style_check(-singleton).
packed_rule('matrix-mirrored-sparse-window',
  source([dep(A11,[],[A2,A10]),dep(A100,[A255],[]),dep(A10,[A100],[]),dep(A255,[],[])],[cf(A2,p(A2,s3)),cf(A10,p(A10,s1)),cf(A11,p(A11,s0)),cf(A11,r(A10,A100)),cf(A255,p(A255,s4)),cf(A255,r(A255,A10)),cf(A10,r(A255,A65536)),cf(A100,p(A100,s2))]),
  target([dep(A11,[],[A2,A10]),dep(A10,[A100],[]),dep(A100,[A255],[]),dep(A2,[],[])],[cf(A2,r(A2,A11)),cf(A100,p(A100,t2)),cf(A10,p(A10,t1)),cf(A100,r(A2,A10)),cf(A255,p(A255,t4)),cf(A2,p(A2,t3)),cf(A11,p(A11,t0)),cf(A100,r(A11,A2))]),
  []).
