:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,'\x61\')),cf(A0,p(A0,'\x5c\n')),cf(A0,p(A0,'\x27\'''))]),target([],[]),[]).
