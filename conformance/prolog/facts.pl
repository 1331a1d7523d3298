% From clauses to packs: SPEC 5.2 to 5.4, and the header of section 9.
:- module(facts, [next_pack/3]).
:- use_module(refuse).
:- use_module(syntax).

% next_pack(+In, +First, -Pack): fails at the end of the file. First is true
% until a fact has been read. Pack is pack(Id, Source, Target, Roots, Nodes),
% with each context as Number-node(_, _), one term for all its uses.
next_pack(In, First, Pack) :-
    next_clause(In, Clause),
    (   Clause = directive(Tokens)
    ->  directive(Tokens), next_pack(In, First, Pack)
    ;   First == true, Clause = fact(compound(packedfmt, [Version, Features]))
    ->  header(Version, Features), next_pack(In, false, Pack)
    ;   Clause = fact(Term),
        Pack = pack(_, _, _, _, Nodes),
        ( pack(Term, Pack, Uses, []) -> true ; refuse('unknown-term', 'not a pack') ),
        number_contexts(Uses, Nodes)
    ).

header(Version, Features) :-
    (   Version = number(Spelling), atom_codes(Spelling, Digits), decimal(Digits, N)
    ->  ( N =:= 1 -> true ; refuse('unsupported-version', N) )
    ;   refuse('unknown-term', 'not a version')
    ),
    (   Features = list([]) -> true
    ;   Features = list([Feature|_]), text(Feature, Name) -> refuse('unsupported-feature', Name)
    ;   refuse('unknown-term', 'not a list of features')
    ).

decimal(Digits, N) :-
    Digits \== [],
    forall(member(D, Digits), between(0'0, 0'9, D)),
    number_codes(N, Digits).

text(number(Spelling), Spelling) :- !.
text(list([]), '[]') :- !.
text(Atom, Atom) :- atom(Atom).

% These nonterminals give the uses of variables, from the left, as Name-Context.
pack(compound(packed_rule, [Name, compound(source, S), compound(target, T), list(Properties)]),
     pack(Id, Source, Target, Roots, _)) -->
    { text(Name, Id) }, side(S, Source), side(T, Target), properties(Properties, Roots).

side([list(Ds), list(Cs)], side(Deps, Cfs)) --> deps(Ds, Deps), cfs(Cs, Cfs).

deps([], []) --> [].
deps([compound(dep, [P, list(Opt), list(Obl)])|Ds], [dep(Parent, Optional, Obligatory)|Deps]) -->
    context(P, Parent), contexts(Opt, Optional), contexts(Obl, Obligatory), deps(Ds, Deps).

cfs([], []) --> [].
cfs([compound(cf, [L, Body])|Cs], [cf(Label, Relation, Subject, Value)|Cfs]) -->
    { L = compound(or, _) -> refuse('unsupported-feature', 'or-labels') ; true },
    { Body = compound(Relation, [S, V]) },
    context(L, Label), context(S, Subject),
    ( { text(V, Atom) } -> { Value = Atom } ; context(V, Value) ),
    cfs(Cs, Cfs).

properties(Properties, _) -->
    { member(Property, Properties), Property \= compound(roots, [_]) }, !,
    { refuse('unknown-property', 'only roots/1 is known') }.
properties([], []) --> [].
properties([compound(roots, [list(Vars)])], Roots) --> contexts(Vars, Roots).

contexts([], []) --> [].
contexts([Var|Vars], [C|Cs]) --> context(Var, C), contexts(Vars, Cs).

context(var(Name), Context) --> [Name-Context].

% 5.3. Nodes has each context once, in ascending order.
number_contexts(Uses, Nodes) :-
    keysort(Uses, Sorted),
    distinct(Sorted, Named),
    term_variables(Uses, Contexts),
    (   spelled_numbers(Named, Numbers), sort(Numbers, Taken), same_length(Numbers, Taken)
    ->  true
    ;   Taken = []
    ),
    lowest_unused(Contexts, 0, Taken),
    keysort(Contexts, Nodes).

distinct([], []).
distinct([Name-C|Uses], Named) :-
    (   Name == '_'       -> Named = Rest
    ;   Uses = [Name-C|_] -> Named = Rest
    ;   Named = [Name-C|Rest]
    ),
    distinct(Uses, Rest).

spelled_numbers([], []).
spelled_numbers([Name-(N-node(_, _))|Named], [N|Ns]) :-
    atom_codes(Name, [0'A|Digits]), decimal(Digits, N),
    spelled_numbers(Named, Ns).

lowest_unused([], _, _).
lowest_unused([C|Cs], N, Taken) :-
    Next is N + 1,
    (   nonvar(C)        -> lowest_unused(Cs, N, Taken)
    ;   Taken = [N|Rest] -> lowest_unused([C|Cs], Next, Rest)
    ;   C = N-node(_, _), lowest_unused(Cs, Next, Taken)
    ).

% 5.4. Operators are not parsed: a directive is judged by its tokens.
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
