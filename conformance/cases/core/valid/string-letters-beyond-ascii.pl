:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'é')),cf(A0,p(A0,'straße')),cf(A0,p(A0,'aä')),cf(A0,p(A0,'жук')),cf(A0,p(A0,'語')),cf(A0,p(A0,'a٣')),cf(A0,p(A0,'aª')),cf(A0,p(A0,'ſ')),cf(A0,p(A0,'aK'))]),
  target([dep(A0,[],[])],[cf(A0,'é'(A0,A1)),cf(A0,'straße'(A0,A1)),cf(A0,'aä'(A0,A1)),cf(A0,'жук'(A0,A1)),cf(A0,'語'(A0,A1)),cf(A0,'a٣'(A0,A1)),cf(A0,'aª'(A0,A1)),cf(A0,'ſ'(A0,A1)),cf(A0,'aK'(A0,A1))]),
  []).
