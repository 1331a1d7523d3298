:- encoding(utf8).
:- style_check(-singleton).
packed_rule(rewrite,
  source([dep(A0,[],[])],[cf(A0,type(A0,type)),cf(A0,pattern(A0,pattern)),cf(A0,table(A0,table)),cf(A0,context(A0,context)),cf(A0,filter(A0,filter)),cf(A0,optional(A0,optional)),cf(A0,weight(A0,weight)),cf(A0,flag(A0,flag)),cf(A0,rewrite(A0,rewrite))]),
  target([],[]),
  []).
