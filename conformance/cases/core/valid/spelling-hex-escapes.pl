:- encoding(utf8).
:- style_check(-singleton).
packed_rule(p,source([dep(A0,[],[])],[cf(A0,p(A0,'\x61\1')),cf(A0,p(A0,'\xE4\\xe4\')),cf(A0,p(A0,'\x0000000000000000000000000001f600\'))]),target([],[]),[]).
