:- encoding(utf8).
:- style_check(-singleton).
packed_rule(second,
  %@packedfmt score(s0,'0').
  %@packedfmt score(s1,'-0.0').
  %@packedfmt score(s2,'.5').
  %@packedfmt score(s3,'5.').
  %@packedfmt score(s4,'0.50').
  %@packedfmt score(s5,'+007').
  %@packedfmt score(s6,'2.1e+06').
  %@packedfmt score(s7,'1E-400').
  %@packedfmt score(s8,'1e400').
  %@packedfmt score(s9,inf).
  %@packedfmt score(s10,'-Infinity').
  %@packedfmt score(s11,'NaN').
  %@packedfmt score(s12,'0.1234567890123456789012').
  source([dep(A3,[A1],[A2])],[cf(A1,p(A1,s1)),cf(A2,p(A2,s2)),cf(A3,p(A3,s3)),cf(A3,d(A3,A1)),cf(A3,d(A3,A2))]),
  target([],[]),
  []).
