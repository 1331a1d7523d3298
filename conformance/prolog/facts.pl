% From facts to packs: SPEC 5.2, 5.3, 15.3 and 16.
:- module(facts, [next_pack/4]).
:- use_module(directives).
:- use_module(header).
:- use_module(refuse).
:- use_module(syntax).

% next_pack(+In, +Header0, -Header, -Pack): fails at the end of the file. Header0
% is unread at first, and then the Header of the call before. Pack is
% pack(Id, Source, Target, Roots, Properties, Nodes), with each context as
% Number-node(_, _), one term for all its uses. Properties are in a line's order.
next_pack(In, Header0, features(Features), Pack) :-
    (   Header0 = features(Features)
    ->  next_fact(In, Fact)
    ;   read_header(In, Features, Fact)
    ),
    Fact = fact(Term),
    ( declaration(Term) -> need(Features, rewrite) ; true ),
    Pack = pack(_, _, _, _, _, Nodes),
    ( pack(Term, Features, Pack, Uses, []) -> true ; refuse('unknown-term', 'not a pack') ),
    number_contexts(Uses, Nodes).

% These nonterminals give the uses of variables, from the left, as Name-Context.
% F is the declared features.
pack(compound(packed_rule, [Name, compound(source, S), compound(target, T), list(Items)]), F,
     pack(Id, Source, Target, Roots, Properties, _)) -->
    { text(Name, Id) }, side(S, F, Source), side(T, F, Target), properties(Items, F, Ranked),
    {   keysort(Ranked, Sorted), pairs_values(Sorted, All),
        \+ repeated(All),
        ( All = [roots(Roots)|Properties] -> true ; Roots = [], Properties = All )
    }.

side([list(Ds), list(Cs)], F, side(Deps, Cfs)) --> deps(Ds, Deps), cfs(Cs, F, Cfs).

deps([], []) --> [].
deps([compound(dep, [P, list(Opt), list(Obl)])|Ds], [dep(Parent, Optional, Obligatory)|Deps]) -->
    context(P, Parent), contexts(Opt, Optional), contexts(Obl, Obligatory), deps(Ds, Deps).

cfs([], _, []) --> [].
cfs([compound(cf, [L, Body])|Cs], F, [cf(Labels, Relation, Subject, Value)|Cfs]) -->
    labels([L], F, Labels, []),
    { Body = compound(Relation, [S, V]) },
    context(S, Subject), value(V, F, Value), !,
    cfs(Cs, F, Cfs).

% Nested or(...) terms give one flat list.
labels([], _, Tail, Tail) --> [].
labels([Term|Terms], F, Labels, Tail) -->
    (   { Term = compound(or, Inner) }
    ->  { need(F, 'or-labels') }, labels(Inner, F, Labels, Rest)
    ;   context(Term, Label), { Labels = [Label|Rest] }
    ),
    labels(Terms, F, Rest, Tail).

value(var(Name), _, Context) --> !, context(var(Name), Context).
value(compound(Kind, [Term]), F, marked(Kind, Atom)) --> !,
    { memberchk(Kind, [type, pattern]), need(F, rewrite), text(Term, Atom) }.
value(Term, _, Atom) --> { text(Term, Atom) }.

properties([], _, []) --> [].
properties([Item|Items], F, [Rank-Property|Ranked]) -->
    {   ( Item = compound(Name, Arguments) -> true ; Name = Item, Arguments = [] ),
        ( rank(Name, Arguments, Rank) -> true ; refuse('unknown-property', 'not a property') ),
        ( Name == roots -> true ; need(F, rewrite) )
    },
    property(Name, Arguments, F, Property),
    properties(Items, F, Ranked).

rank(roots, [_], 0).
rank(context, [_], 1).
rank(filter, [_], 2).
rank(optional, [], 3).
rank(weight, [_], 4).
rank(flag, [_, _], 5).

property(roots, [list(Vars)], _, roots(Roots)) --> contexts(Vars, Roots).
property(context, [list(Cs)], F, group(context, Cfs)) --> cfs(Cs, F, Cfs).
property(filter, [list(Cs)], F, group(filter, Cfs)) --> cfs(Cs, F, Cfs).
property(optional, [], _, optional) --> [].
property(weight, [Term], _, weight(Weight)) --> { text(Term, Weight) }.
property(flag, [N, V], _, flag(Name, Value)) --> { text(N, Name), text(V, Value) }.

repeated(Properties) :-
    member(Single, [roots(_), group(context, _), optional, weight(_)]),
    findall(x, member(Single, Properties), [_, _|_]).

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
