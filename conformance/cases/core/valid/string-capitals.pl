:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'Haus')),cf(A0,p(A0,'X0')),cf(A0,p(A0,'A0')),cf(A0,p(A0,'Z'))]),
  target([dep(A0,[],[])],[cf(A0,'Haus'(A0,A1)),cf(A0,'X0'(A0,A1)),cf(A0,'A0'(A0,A1)),cf(A0,'Z'(A0,A1))]),
  []).
