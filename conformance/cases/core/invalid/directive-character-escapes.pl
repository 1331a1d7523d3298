:- encoding(utf8).
:- style_check(-singleton).
:- set_prolog_flag(character_escapes,false).
packed_rule(p,source([dep(A0,[A1],[])],[cf(A0,pred(A0,ja))]),target([],[]),[]).
