packedfmt(3,[]).
