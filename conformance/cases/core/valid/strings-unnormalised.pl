:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,'é'(A0,'é')),cf(A0,'é'(A0,'é')),cf(A0,'Å'(A0,'Å')),cf(A0,'Å'(A0,'Å')),cf(A0,'ﬁ'(A0,'ﬁ')),cf(A0,fi(A0,fi)),cf(A0,'Fi'(A0,'Fi')),cf(A0,' fi '(A0,' fi ')),cf(A0,'q̣̇'(A0,'q̣̇'))]),
  target([],[]),
  []).
