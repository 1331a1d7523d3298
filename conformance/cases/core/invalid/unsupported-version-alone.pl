:- encoding(utf8).
:- style_check(-singleton).
packedfmt(3,[]).
