% A pack's rules in order, and their lines: SPEC 3.1 to 3.3, 4, 15.2 and 16.
% A context is a bit position and a set is a bit mask; trees.pl sets that up.
:- module(rules, [start/3, walk/4, without/4, with/4, free/3, size/4, line/4]).
:- use_module(trees).

% 3.2: the In-Out that a root starts with. Fails if the root has no rules.
start(Pack, Root, In-Out) :-
    closure(needs, Pack, Root, [Root], 0, In),
    outside(Pack, Root, Beyond, Disputed),
    closure(needed_by, Pack, Root, Disputed, Beyond, Out),
    In /\ Out =:= 0.

% 3.2: each selection in turn, on backtracking.
walk(Pack, Root, In-Out, Selection) :-
    size(Pack, Root, In, Size),
    part(max_size, Pack, Max),
    Size =< Max,
    free(Pack, In-Out, Free),
    (   Free =:= 0
    ->  Selection = In
    ;   C is lsb(Free),
        ( without(Pack, Root-C, In-Out, Next) ; with(Pack, Root-C, In-Out, Next) ),
        walk(Pack, Root, Next, Selection)
    ).

without(Pack, Root-C, In-Out0, In-Out) :- needing(Pack, Root, C, Out0, Out).
with(Pack, Root-C, In0-Out, In-Out)    :- closure(needs, Pack, Root, [C], In0, In).

free(Pack, In-Out, Free) :- part(all, Pack, All), Free is All /\ \ (In \/ Out).

% 3.3
size(Pack, Root, In, Size) :-
    part(sized, Pack, Sized),
    Size is 1 + popcount(In /\ Sized) - getbit(Sized, Root).

% 4: all uses of a node(Bit, Name) share one Name, which the first use binds.
% So the caller must backtrack before it asks for another line.
line(Parts, node(_, 'n(0)'), Selection, Line) :-
    parts(Parts, Selection, Pieces, []),
    atomics_to_string(Pieces, Line).

parts(parts(Source, Target, Properties), S) -->
    ['rule(['], triples(Source, S, '', 1-0, Next1),
    ['],['],    triples(Target, S, '', Next1, Next2),
    properties(Properties, S, '],[', Next2), [']).\n'].

% 15.2: the first property that is printed opens the third list.
properties([], _, _, _) --> [].
properties([Property|Rest], S, Before, Next0) -->
    (   { Property = text(Text) }
    ->  [Before, Text], properties(Rest, S, ',', Next0)
    ;   { Property = group(Name, Cfs), member(cf(Labels, _, _, _), Cfs), taken(Labels, S) }
    ->  [Before, Name, '(['], triples(Cfs, S, '', Next0, Next), ['])'], properties(Rest, S, ',', Next)
    ;   properties(Rest, S, Before, Next0)
    ).

% 16: any one context of its label brings a constraint in.
taken([_-node(Bit, _)|Labels], S) :- ( getbit(S, Bit) =:= 1 -> true ; taken(Labels, S) ).

triples([], _, _, Next, Next) --> [].
triples([cf(Labels, Relation, Subject, Value)|Cfs], S, Comma, Next0, Next) -->
    (   { taken(Labels, S) }
    ->  [Comma, Relation, '('], named(Subject, S, Next0, Next1),
        [','], named(Value, S, Next1, Next2), [')'],
        triples(Cfs, S, ',', Next2, Next)
    ;   triples(Cfs, S, Comma, Next0, Next)
    ).

% N-X are the next numbers for a selected node and for a variable.
named(text(Text), _, Next, Next) --> [Text].
named(node(Bit, Name), S, N0-X0, N-X) --> [Name],
    {   nonvar(Name)         -> N = N0, X = X0
    ;   getbit(S, Bit) =:= 1 -> atomics_to_string(['n(', N0, ')'], Name), N is N0 + 1, X = X0
    ;   string_concat('X', X0, Name), N = N0, X is X0 + 1
    }.
