% The faults of SPEC 2.4 and 15.1, and the limits of section 8.
:- module(validate, [validate/2, strings_size/3]).
:- use_module(refuse).
:- use_module(syntax).

% validate(+Pack, -Valid) also gives each node its bit. Those in no tree get
% the bit after the last, which no selection has.
validate(pack(Id, side(Deps1, Own), side(Deps2, Cfs2), Listed, Properties, Nodes),
         valid(N, Tree1, Tree2, Roots)) :-
    atom_codes(Id, Bytes),
    check(\+ has_control(Bytes), 'bad-id', 'the id has a control character'),
    check(\+ ( member(C-_, Nodes), C > 0xFFFFFFFF ), 'bad-context', 'a context is too large'),
    check(Deps1 \== [], 'empty-source', 'the source has no relation statement'),
    properties(Properties, Strings, Grouped), append(Own, Grouped, Cfs1),
    labels(Cfs1, 0, N1), labels(Cfs2, N1, N2),
    check(N2 =< 2 097 152, 'limit-exceeded', 'too many constraints'),
    findall(x, ( member(group(filter, _), Properties) ; member(flag(_, _), Properties) ), Xs),
    length(Xs, FiltersAndFlags),
    check(FiltersAndFlags =< 65 536, 'limit-exceeded', 'too many filters and flags'),
    check(forall(member(weight(W), Properties), is_number(W)), 'bad-weight', 'the weight is no number'),
    strings_size([Id|Strings], 0, Size0), sizes(Cfs1, Size0, Size1), sizes(Cfs2, Size1, Size),
    check(Size =< 33 554 432, 'limit-exceeded', 'too many bytes of strings'),
    mentioned(Deps1, Mentioned, Rest), mentioned(Deps2, Rest, []),
    sort(1, @<, Mentioned, Contexts),
    length(Contexts, N),
    check(N =< 8192, 'limit-exceeded', 'too many contexts'),
    give_bits(Contexts, 0),
    spare_bits(Nodes, N),
    tree(Deps1, Cfs1, Tree1, Members1),
    tree(Deps2, Cfs2, Tree2, Members2),
    ( Deps2 == [] -> Shared = Members1 ; Shared is Members1 /\ Members2 ),
    findall(R, member(_-node(R, _), Listed), Found),
    sort(Found, Roots),
    check(\+ ( member(R, Roots), getbit(Shared, R) =:= 0 ), 'root-not-shared', 'a listed root').

check(Goal, Name, Detail) :- ( call(Goal) -> true ; refuse(Name, Detail) ).

has_control([B|Bs]) :-
    ( ( B < 0x20 ; B =:= 0x7F ; B =:= 0xC2, Bs = [C|_], C =< 0x9F ) -> true ; has_control(Bs) ).

% The properties' own strings, and their constraints.
properties([], [], []).
properties([Property|Properties], Strings, Cfs) :-
    (   Property = group(_, Group)
    ->  append(Group, MoreCfs, Cfs), Strings = MoreStrings
    ;   Property =.. [_|Atoms], append(Atoms, MoreStrings, Strings), Cfs = MoreCfs
    ),
    properties(Properties, MoreStrings, MoreCfs).

% A constraint counts once for each different context of its label: SPEC 16.
labels([], N, N).
labels([cf(Labels, _, _, _)|Cfs], N0, N) :-
    sort(1, @<, Labels, Set), length(Set, Length), N1 is N0 + Length,
    labels(Cfs, N1, N).

% Also refuses a surrogate.
strings_size(Atoms, Size0, Size) :- foldl(add_string, Atoms, Size0, Size).

sizes([], Size, Size).
sizes([cf(_, Relation, _, Value)|Cfs], Size0, Size) :-
    add_string(Relation, Size0, Size1),
    (   Value = _-_             -> Size2 = Size1
    ;   Value = marked(_, Atom) -> add_string(Atom, Size1, Size2)
    ;   add_string(Value, Size1, Size2)
    ),
    sizes(Cfs, Size2, Size).

% Adds a string's bytes, and looks for a surrogate: ED and then A0 or more.
add_string(Atom, Size0, Size) :-
    (   sub_atom(Atom, Before, 1, _, '\xED\'),
        At is Before + 1, sub_atom(Atom, At, 1, _, Next), char_code(Next, Byte), Byte >= 0xA0
    ->  refuse('bad-string', 'a string has a surrogate')
    ;   atom_length(Atom, Length), Size is Size0 + Length
    ).

mentioned([]) --> [].
mentioned([dep(P, Optional, Obligatory)|Deps]) --> [P], items(Optional), items(Obligatory), mentioned(Deps).

items([]) --> [].
items([X|Xs]) --> [X], items(Xs).

give_bits([], _).
give_bits([_-node(Bit, _)|Cs], Bit) :- Next is Bit + 1, give_bits(Cs, Next).

spare_bits([], _).
spare_bits([_-node(Bit, _)|Cs], N) :- ( var(Bit) -> Bit = N ; true ), spare_bits(Cs, N).

tree(Deps, Cfs, tree(Top, Edges), Members) :-
    findall(P, member(dep(_-node(P, _), _, _), Deps), Parents),
    findall(edge(P, D, Kind),
            ( member(dep(_-node(P, _), Optional, Obligatory), Deps),
              ( Kind = optional, Ds = Optional ; Kind = obligatory, Ds = Obligatory ),
              member(_-node(D, _), Ds) ),
            Edges),
    findall(D, member(edge(_, D, _), Edges), Dependents),
    once_each(Parents, 'duplicate-statement', 0, ParentSet),
    once_each(Dependents, 'duplicate-dependent', 0, DependentSet),
    Members is ParentSet \/ DependentSet,
    Tops is Members xor DependentSet,
    check(popcount(Tops) =< 1, 'multiple-tops', 'a side is several trees'),
    ( Tops =:= 0 -> Top = none ; Top is lsb(Tops) ),
    % With one parent each, the contexts that the top misses are in or below a cycle.
    trie_new(Down),
    forall(member(edge(P, D, _), Edges), trie_insert(Down, P-D)),
    findall(C, below(Down, Top, C), Reached),
    trie_destroy(Down),
    check(same_length(Reached, Edges), cycle, 'a context is its own ancestor'),
    check(\+ ( member(cf(Labels, _, _, _), Cfs), member(_-node(L, _), Labels), getbit(Members, L) =:= 0 ),
          'label-outside-tree', 'a label is not in the tree of its side').

below(Down, P, C) :- trie_gen(Down, P-D), ( C = D ; below(Down, D, C) ).

once_each([], _, Set, Set).
once_each([C|Cs], Error, Set0, Set) :-
    ( getbit(Set0, C) =:= 0 -> true ; refuse(Error, 'a context comes twice on one side') ),
    Set1 is Set0 \/ (1 << C),
    once_each(Cs, Error, Set1, Set).
