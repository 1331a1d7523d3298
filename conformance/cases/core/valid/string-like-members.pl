:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,constructor)),cf(A0,p(A0,'__proto__')),cf(A0,p(A0,toString)),cf(A0,p(A0,null)),cf(A0,p(A0,true)),cf(A0,p(A0,end_of_file))]),
  target([dep(A0,[],[])],[cf(A0,constructor(A0,A1)),cf(A0,'__proto__'(A0,A1)),cf(A0,toString(A0,A1)),cf(A0,null(A0,A1)),cf(A0,true(A0,A1)),cf(A0,end_of_file(A0,A1))]),
  []).
