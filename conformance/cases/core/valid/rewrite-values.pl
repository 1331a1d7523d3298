:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[rewrite]).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,a)),cf(A0,p(A0,type(a))),cf(A0,p(A0,pattern(a))),cf(A0,p(A0,'')),cf(A0,p(A0,type(''))),cf(A0,p(A0,pattern(''))),cf(A0,p(A0,'A')),cf(A0,p(A0,type('A'))),cf(A0,p(A0,pattern('A'))),cf(A0,p(A0,'7')),cf(A0,p(A0,type('7'))),cf(A0,p(A0,pattern('7'))),cf(A0,p(A0,'[]')),cf(A0,p(A0,type('[]'))),cf(A0,p(A0,pattern('[]'))),cf(A0,p(A0,'([\'\\\xa\')),cf(A0,p(A0,type('([\'\\\xa\'))),cf(A0,p(A0,pattern('([\'\\\xa\')))]),
  target([],[]),
  []).
