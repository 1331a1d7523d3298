:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,is)),cf(A0,p(A0,mod)),cf(A0,p(A0,rem)),cf(A0,p(A0,xor)),cf(A0,p(A0,dynamic)),cf(A0,p(A0,table))]),
  target([dep(A0,[],[])],[cf(A0,is(A0,A1)),cf(A0,mod(A0,A1)),cf(A0,rem(A0,A1)),cf(A0,xor(A0,A1)),cf(A0,dynamic(A0,A1)),cf(A0,table(A0,A1))]),
  []).
