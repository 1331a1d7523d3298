:- encoding(utf8).
:- style_check(-singleton).
:- encoding(utf8