% A valid pack's trees as tables over bit positions. Bit I is the I-th lowest
% context of the trees, so the lowest bit of a set is its lowest context.
:- module(trees, [tables/3, part/3, entry/4, closure/6, needing/5, outside/4]).

part(all,       Pack, X) :- arg(1, Pack, X).
part(sized,     Pack, X) :- arg(2, Pack, X).
part(max_size,  Pack, X) :- arg(3, Pack, X).
part(roots,     Pack, X) :- arg(4, Pack, X).
part(needs,     Pack, X) :- arg(5, Pack, X).    % per context: Other-Dependent for each edge
part(needed_by, Pack, X) :- arg(6, Pack, X).
part(subtrees,  Pack, X) :- arg(7, Pack, X).    % per context: Source-Target, 0 where absent
part(trees,     Pack, X) :- arg(8, Pack, X).    % Source-Target, each tree(Members, Top, Edges)

entry(Part, Pack, C, X) :- part(Part, Pack, Table), at(Table, C, X).

at(Table, C, X) :- I is C + 1, arg(I, Table, X).

% tables(+Valid, +MaxSize, -Pack). When the maximum size rules nothing out, no
% context is taken as sized, which makes every counting polynomial a constant.
tables(valid(N, Tree1, Tree2, Listed), Max0, Pack) :-
    Pack = pack(All, Sized, Max, Roots, Needs, NeededBy, Subtrees,
                tree(Members1, Top1, Edges1)-tree(Members2, Top2, Edges2)),
    All is (1 << N) - 1,
    subtrees(N, Tree1, Top1, Edges1, Members1, Below1),
    subtrees(N, Tree2, Top2, Edges2, Members2, Below2),
    findall(B1-B2, ( arg(I, Below1, B1), arg(I, Below2, B2) ), Pairs),
    Subtrees =.. [table|Pairs],
    Edge = ( member(edge(P, D, Kind), Edges1) ; member(edge(P, D, Kind), Edges2) ),
    findall(D, ( Edge, Kind == obligatory ), Obligatory),
    mask(Obligatory, 0, Unsized),
    (   Max0 \== none, Max0 =< popcount(All /\ \ Unsized)
    ->  Max = Max0, Sized is All /\ \ Unsized
    ;   Max = 1, Sized = 0
    ),
    Need = ( Edge, ( A-B = D-P ; Kind == obligatory, A-B = P-D ) ),
    findall(A-(B-D), Need, Forward),  lists(N, Forward, Needs),
    findall(B-(A-D), Need, Backward), lists(N, Backward, NeededBy),
    (   Listed \== []  -> Roots = Listed
    ;   Members2 =:= 0 -> bits(Members1, Roots)
    ;   Shared is Members1 /\ Members2, bits(Shared, Roots)
    ).

subtrees(N, tree(Top, Edges), Top, Edges, Members, Below) :-
    functor(Below, table, N),
    findall(P-D, member(edge(P, D, _), Edges), Pairs),
    lists(N, Pairs, Dependents),
    ( Top == none -> Members = 0 ; subtree([Top], Dependents, Below, 0, Members) ),
    term_variables(Below, Absent),
    zeros(Absent).

subtree([], _, _, Set, Set).
subtree([C|Cs], Dependents, Below, Set0, Set) :-
    at(Dependents, C, Ds),
    Self is 1 << C,
    subtree(Ds, Dependents, Below, Self, Subtree),
    at(Below, C, Subtree),
    Set1 is Set0 \/ Subtree,
    subtree(Cs, Dependents, Below, Set1, Set).

zeros([]).
zeros([0|Zeros]) :- zeros(Zeros).

% A table that has, for each key below N, the list of its values.
lists(N, Pairs, Table) :-
    sort(Pairs, Sorted),
    rows(0, N, Sorted, Rows),
    Table =.. [table|Rows].

rows(N, N, _, []) :- !.
rows(I, N, Pairs, [Row|Rows]) :- row(Pairs, I, Row, Rest), J is I + 1, rows(J, N, Rest, Rows).

row([I-V|Pairs], I, [V|Vs], Rest) :- !, row(Pairs, I, Vs, Rest).
row(Rest, _, [], Rest).

mask([], Set, Set).
mask([C|Cs], Set0, Set) :- Set1 is Set0 \/ (1 << C), mask(Cs, Set1, Set).

bits(0, []) :- !.
bits(Set, [C|Cs]) :- C is lsb(Set), Rest is Set xor (1 << C), bits(Rest, Cs).

% closure(+Way, +Pack, +Root, +Contexts, +Set0, -Set): adds needed(Contexts) or
% needing(Contexts) of 3.2 to a set that is closed already, so the search can
% stop at its members. Edges down to the root do not count.
closure(Way, Pack, Root, Contexts, Set0, Set) :-
    part(Way, Pack, Table),
    seeds(Contexts, Edges),
    follow(Edges, Table, Root, Set0, Set).

seeds([], []).
seeds([C|Cs], [C-none|Edges]) :- seeds(Cs, Edges).

follow([], _, _, Set, Set).
follow([C-Dependent|Edges], Table, Root, Set0, Set) :-
    (   ( Dependent == Root ; getbit(Set0, C) =:= 1 )
    ->  Set2 = Set0
    ;   Set1 is Set0 \/ (1 << C),
        at(Table, C, Next),
        follow(Next, Table, Root, Set1, Set2)
    ),
    follow(Edges, Table, Root, Set2, Set).

% The contexts that some tree has outside its subtree at Root, in two lots.
% Beyond is the set of those in neither subtree, which nothing in a subtree
% needs directly. So only the Disputed ones, usually few, have to be searched from.
outside(Pack, Root, Beyond, Disputed) :-
    part(all, Pack, All),
    part(trees, Pack, tree(Members1, _, _)-tree(Members2, _, _)),
    entry(subtrees, Pack, Root, Below1-Below2),
    Beyond is All /\ \ (Below1 \/ Below2),
    Set is ((Members1 xor Below1) /\ Below2) \/ ((Members2 xor Below2) /\ Below1),
    bits(Set, Disputed).

% closure(needed_by, ...) of one context below the root. Its subtrees all need
% it, so they go in at once: a deep tree would otherwise be searched at every step.
needing(Pack, Root, C, Set0, Set) :-
    part(all, Pack, All),
    outside(Pack, C, Beyond, Disputed),
    mask([C|Disputed], Beyond, Others),
    Set1 is Set0 \/ (All xor Others),
    closure(needed_by, Pack, Root, [C|Disputed], Set1, Set).
