:- encoding(utf8).
:- style_check(-singleton).
%@packedfmt option('set:licence','CC0-1.0').
%@packedfmt option('set:origin','Made up,\xa\for a \'test\'.').
%@packedfmt option('set:score-columns','["p(t|s)","count"]').
%@packedfmt option('set:source-language',de).
%@packedfmt option('set:target-language',en).
