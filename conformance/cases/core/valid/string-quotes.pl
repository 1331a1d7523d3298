:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'\'')),cf(A0,p(A0,'\'\'')),cf(A0,p(A0,'l\'eau')),cf(A0,p(A0,'\'a\''))]),
  target([dep(A0,[],[])],[cf(A0,'\''(A0,A1)),cf(A0,'\'\''(A0,A1)),cf(A0,'l\'eau'(A0,A1)),cf(A0,'\'a\''(A0,A1))]),
  []).
