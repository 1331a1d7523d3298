:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'0')),cf(A0,p(A0,'007')),cf(A0,p(A0,'-1')),cf(A0,p(A0,'1.5')),cf(A0,p(A0,'1e3')),cf(A0,p(A0,'1a'))]),
  target([dep(A0,[],[])],[cf(A0,'0'(A0,A1)),cf(A0,'007'(A0,A1)),cf(A0,'-1'(A0,A1)),cf(A0,'1.5'(A0,A1)),cf(A0,'1e3'(A0,A1)),cf(A0,'1a'(A0,A1))]),
  []).
