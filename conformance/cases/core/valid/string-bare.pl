:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,
  source([dep(A0,[],[])],[cf(A0,p(A0,a)),cf(A0,p(A0,z9)),cf(A0,p(A0,aB_c)),cf(A0,p(A0,a_)),cf(A0,p(A0,n)),cf(A0,p(A0,rule)),cf(A0,p(A0,x0))]),
  target([dep(A0,[],[])],[cf(A0,a(A0,A1)),cf(A0,z9(A0,A1)),cf(A0,aB_c(A0,A1)),cf(A0,a_(A0,A1)),cf(A0,n(A0,A1)),cf(A0,rule(A0,A1)),cf(A0,x0(A0,A1))]),
  []).
