packedfmt(1,[time_travel]).
