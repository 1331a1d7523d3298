:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'_')),cf(A0,p(A0,'_a')),cf(A0,p(A0,'__'))]),
  target([dep(A0,[],[])],[cf(A0,'_'(A0,A1)),cf(A0,'_a'(A0,A1)),cf(A0,'__'(A0,A1))]),
  []).
