:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,'ÿ')),cf(A0,p(A0,'Ā')),cf(A0,p(A0,'߿')),cf(A0,p(A0,'ࠀ')),cf(A0,p(A0,'퟿')),cf(A0,p(A0,''))]),
  target([dep(A0,[],[])],[cf(A0,'ÿ'(A0,A1)),cf(A0,'Ā'(A0,A1)),cf(A0,'߿'(A0,A1)),cf(A0,'ࠀ'(A0,A1)),cf(A0,'퟿'(A0,A1)),cf(A0,''(A0,A1))]),
  []).
