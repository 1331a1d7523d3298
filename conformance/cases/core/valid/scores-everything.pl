:- encoding(utf8).
:- style_check(-singleton).
%@packedfmt option('set:licence','CC0-1.0').
%@packedfmt option('set:origin','Made up,\xa\for a \'test\'.').
%@packedfmt option('set:score-columns','["p(t|s)","count"]').
%@packedfmt option('set:source-language',de).
%@packedfmt option('set:target-language',en).
packed_rule(third,
  %@packedfmt score(count,'3').
  %@packedfmt score('Sparse_é','-1e-3').
  %@packedfmt score('p(t|s)','1').
  source([dep(A0,[A1,A2],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A0,d(A0,A2)),cf(A1,p(A1,s1)),cf(A2,p(A2,s2))]),
  target([dep(A0,[A1],[]),dep(A1,[A2],[])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1)),cf(A1,d(A1,A2)),cf(A2,p(A2,t2))]),
  [roots([A0])]).
packed_rule(second,
  source([dep(A3,[A1],[A2])],[cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A3,d(A3,A1)),cf(A3,d(A3,A2))]),
  target([],[]),
  []).
packed_rule(first,
  %@packedfmt score('p(t|s)','0.25').
  %@packedfmt score(count,'3').
  %@packedfmt note(source,'Ja, 100%.').
  source([dep(A0,[A1],[])],[cf(A0,p(A0,s0)),cf(A0,d(A0,A1)),cf(A1,p(A1,s1))]),
  target([dep(A0,[],[A1])],[cf(A0,p(A0,t0)),cf(A0,d(A0,A1)),cf(A1,p(A1,t1))]),
  []).
