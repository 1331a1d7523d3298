:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'% a')),cf(A0,p(A0,'/* a */')),cf(A0,p(A0,'a. b')),cf(A0,p(A0,'n(0)')),cf(A0,p(A0,']).')),cf(A0,p(A0,'%s')),cf(A0,p(A0,'{0}')),cf(A0,p(A0,'$&'))]),
  target([dep(A0,[],[])],[cf(A0,'% a'(A0,A1)),cf(A0,'/* a */'(A0,A1)),cf(A0,'a. b'(A0,A1)),cf(A0,'n(0)'(A0,A1)),cf(A0,']).'(A0,A1)),cf(A0,'%s'(A0,A1)),cf(A0,'{0}'(A0,A1)),cf(A0,'$&'(A0,A1))]),
  []).
