:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,'\141\1')),cf(A0,p(A0,'\0\')),cf(A0,p(A0,'\4177777\'))]),target([],[]),[]).
