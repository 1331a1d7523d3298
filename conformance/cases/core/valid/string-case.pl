:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,a)),cf(A0,p(A0,'A')),cf(A0,p(A0,'İ')),cf(A0,p(A0,'ı')),cf(A0,p(A0,'ẞ'))]),
  target([dep(A0,[],[])],[cf(A0,a(A0,A1)),cf(A0,'A'(A0,A1)),cf(A0,'İ'(A0,A1)),cf(A0,'ı'(A0,A1)),cf(A0,'ẞ'(A0,A1))]),
  []).
