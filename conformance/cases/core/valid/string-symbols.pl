:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'+')),cf(A0,p(A0,'-')),cf(A0,p(A0,'=..')),cf(A0,p(A0,':-')),cf(A0,p(A0,'*')),cf(A0,p(A0,'a-b')),cf(A0,p(A0,'nmod:poss')),cf(A0,p(A0,'$VAR'))]),
  target([dep(A0,[],[])],[cf(A0,'+'(A0,A1)),cf(A0,'-'(A0,A1)),cf(A0,'=..'(A0,A1)),cf(A0,':-'(A0,A1)),cf(A0,'*'(A0,A1)),cf(A0,'a-b'(A0,A1)),cf(A0,'nmod:poss'(A0,A1)),cf(A0,'$VAR'(A0,A1))]),
  []).
