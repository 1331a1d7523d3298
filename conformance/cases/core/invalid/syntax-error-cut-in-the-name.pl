:- encoding(utf8).
:- style_check(-singleton).
packed