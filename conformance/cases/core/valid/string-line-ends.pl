:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'a\xa\')),cf(A0,p(A0,'\xd\\xa\')),cf(A0,p(A0,'\xd\')),cf(A0,p(A0,'\x9\')),cf(A0,p(A0,'\xa\a'))]),
  target([dep(A0,[],[])],[cf(A0,'a\xa\'(A0,A1)),cf(A0,'\xd\\xa\'(A0,A1)),cf(A0,'\xd\'(A0,A1)),cf(A0,'\x9\'(A0,A1)),cf(A0,'\xa\a'(A0,A1))]),
  []).
