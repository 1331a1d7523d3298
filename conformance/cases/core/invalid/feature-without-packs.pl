:- encoding(utf8).
:- style_check(-singleton).
packedfmt(1,[levitation]).
