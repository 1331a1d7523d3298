:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'é')),cf(A0,p(A0,'é')),cf(A0,p(A0,'Å')),cf(A0,p(A0,'ﬁ')),cf(A0,p(A0,'하')),cf(A0,p(A0,'q̣̇'))]),
  target([dep(A0,[],[])],[cf(A0,'é'(A0,A1)),cf(A0,'é'(A0,A1)),cf(A0,'Å'(A0,A1)),cf(A0,'ﬁ'(A0,A1)),cf(A0,'하'(A0,A1)),cf(A0,'q̣̇'(A0,A1))]),
  []).
