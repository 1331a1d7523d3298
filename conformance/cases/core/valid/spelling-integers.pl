:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,7)),cf(A0,p(A0,007)),cf(A0,p(A0,+7)),cf(A0,p(A0,-7)),cf(A0,p(A0,-0)),cf(A0,p(A0,1180591620717411303424))]),target([],[]),[]).
