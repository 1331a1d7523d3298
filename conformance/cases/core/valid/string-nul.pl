:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'\x0\')),cf(A0,p(A0,'a\x0\b')),cf(A0,p(A0,'a\x0\'))]),
  target([dep(A0,[],[])],[cf(A0,'\x0\'(A0,A1)),cf(A0,'a\x0\b'(A0,A1)),cf(A0,'a\x0\'(A0,A1))]),
  []).
