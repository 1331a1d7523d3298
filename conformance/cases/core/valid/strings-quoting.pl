:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,a(A0,a)),cf(A0,aB_9(A0,aB_9)),cf(A0,is(A0,is)),cf(A0,''(A0,'')),cf(A0,'A'(A0,'A')),cf(A0,'_a'(A0,'_a')),cf(A0,'7'(A0,'7')),cf(A0,'007'(A0,'007')),cf(A0,'a b'(A0,'a b')),cf(A0,'[]'(A0,'[]')),cf(A0,'+'(A0,'+')),cf(A0,'.'(A0,'.')),cf(A0,'a\xa\'(A0,'a\xa\')),cf(A0,'é'(A0,'é')),cf(A0,'"'(A0,'"')),cf(A0,'%'(A0,'%'))]),
  target([],[]),
  []).
