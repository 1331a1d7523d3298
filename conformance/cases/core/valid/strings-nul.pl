:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,'\x0\a'(A0,'\x0\a')),cf(A0,'a\x0\b'(A0,'a\x0\b')),cf(A0,'a\x0\'(A0,'a\x0\')),cf(A0,'\x0\\x0\'(A0,'\x0\\x0\'))]),
  target([],[]),
  []).
