:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'\\')),cf(A0,p(A0,'\\\\')),cf(A0,p(A0,'a\\')),cf(A0,p(A0,'\\n')),cf(A0,p(A0,'\\\'')),cf(A0,p(A0,'\\x41\\'))]),
  target([dep(A0,[],[])],[cf(A0,'\\'(A0,A1)),cf(A0,'\\\\'(A0,A1)),cf(A0,'a\\'(A0,A1)),cf(A0,'\\n'(A0,A1)),cf(A0,'\\\''(A0,A1)),cf(A0,'\\x41\\'(A0,A1))]),
  []).
