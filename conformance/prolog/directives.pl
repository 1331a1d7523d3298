% A file's facts, past its directives: SPEC 5.4.
:- module(directives, [next_fact/2]).
:- use_module(refuse).
:- use_module(syntax).

% Fact is fact(Term) or end_of_file.
next_fact(In, Fact) :-
    next_clause(In, Clause),
    ( Clause = directive(Tokens) -> directive(Tokens), next_fact(In, Fact) ; Fact = Clause ).

% Operators are not parsed: a directive is judged by its tokens.
directive([]) :- !, refuse('syntax-error', 'empty directive').
directive(Tokens) :- scan(Tokens, goal, []).

% Place is goal where a goal may start. Open has group, arguments or list for
% each bracket that is still open.
scan([], _, Open) :- ( Open == [] -> true ; refuse('syntax-error', 'unclosed bracket') ).
scan([Token|Tokens], Place, Open0) :-
    (   changes_packs(Token, Tokens, Place)
    ->  refuse('unknown-term', 'Prolog would see other packs after this directive')
    ;   brackets(Token, Open0, Open)
    ->  true
    ;   refuse('syntax-error', 'unmatched bracket')
    ),
    (   memberchk(Token, ['(', ',', atom(;), symbol(->), symbol(*->), symbol(\+), symbol(:)]),
        \+ memberchk(arguments, Open), \+ memberchk(list, Open)
    ->  scan(Tokens, goal, Open)
    ;   scan(Tokens, data, Open)
    ).

brackets('(', Open, [group|Open]) :- !.
brackets(functor(_), Open, [arguments|Open]) :- !.
brackets('[', Open, [list|Open]) :- !.
brackets(')', Open0, Open) :- !, Open0 = [Kind|Open], Kind \== list.
brackets(']', Open0, Open) :- !, Open0 = [list|Open].
brackets(_, Open, Open).

changes_packs('[', _, goal).
changes_packs(functor(Name), _, _) :-
    memberchk(Name, [include, consult, reconsult, ensure_loaded, load_files, op, char_conversion,
                     if, elif, assert, asserta, assertz, retract, retractall, abolish,
                     packedfmt, packed_rule]).
changes_packs(functor(set_prolog_flag), [atom(Flag)|_], _) :-
    memberchk(Flag, [double_quotes, back_quotes, character_escapes, multiline_quoted,
                     var_prefix, allow_variable_name_as_functor, allow_dot_in_atom]).
