packedfmt(1,[]).
