:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,1.50)),cf(A0,p(A0,1e5)),cf(A0,p(A0,1.0E+05)),cf(A0,p(A0,-2.5e-3)),cf(A0,p(A0,1e999))]),target([],[]),[]).
