% Counting and skipping: SPEC 3.4. A polynomial is the list of its
% coefficients from x^0 up, cut to as many as the maximum size allows.
:- module(count, [count/2, skip/3]).
:- use_module(refuse).
:- use_module(rules).
:- use_module(trees).

count(Pack, Count) :-
    counter(Pack, Counter),
    part(roots, Pack, Roots),
    bounded(Counter, total(Roots, Counter, 0, Count)).

total([], _, Count, Count).
total([Root|Roots], Counter, Count0, Count) :-
    root_count(Counter, Root, N),
    Count1 is Count0 + N,
    total(Roots, Counter, Count1, Count).

% skip(+Pack, +K, -Place): Place is past(Left) if the pack has no rule K.
% Otherwise it is at(Root, States, LaterRoots), and walking each of the States
% in turn gives the rest of that root's rules.
skip(Pack, K, Place) :-
    counter(Pack, Counter),
    part(roots, Pack, Roots),
    bounded(Counter, skip_roots(Roots, Counter, K, Place)).

skip_roots([], _, K, past(K)).
skip_roots([Root|Roots], Counter, K, Place) :-
    root_count(Counter, Root, N),
    (   K < N
    ->  Counter = counter(Pack, _, _),
        start(Pack, Root, State),
        descend(K, Counter, Root, State, [], States),
        Place = at(Root, States, Roots)
    ;   Left is K - N,
        skip_roots(Roots, Counter, Left, Place)
    ).

descend(0, _, _, State, Later, [State|Later]) :- !.
descend(K, Counter, Root, State, Later, States) :-
    Counter = counter(Pack, _, _),
    free(Pack, State, Free),
    C is lsb(Free),
    without(Pack, Root-C, State, First),
    with(Pack, Root-C, State, Second),
    state_count(Counter, Root, First, N),
    (   K < N
    ->  descend(K, Counter, Root, First, [Second|Later], States)
    ;   Left is K - N,
        descend(Left, Counter, Root, Second, Later, States)
    ).

% The memo is good for all roots: needs among free contexts never involve the root.
counter(Pack, counter(Pack, Memo, Shape)) :-
    trie_new(Memo),
    ( parallel(Pack, Children) -> Shape = parallel(Children) ; Shape = tangled ).

bounded(counter(Pack, Memo, Shape), Goal) :-
    part(all, Pack, All),
    (   Shape == tangled, popcount(All) > 24
    ->  call_with_inference_limit(Goal, 20 000 000, Result),
        (   Result == inference_limit_exceeded
        ->  refuse('too-tangled', 'gave up counting')
        ;   true
        )
    ;   call(Goal)
    ),
    !,
    trie_destroy(Memo).

root_count(Counter, Root, N) :-
    Counter = counter(Pack, _, Shape),
    (   Shape = parallel(_)
    ->  w(Counter, Root, W), part(max_size, Pack, Max), sum(W, Max, 0, N)
    ;   start(Pack, Root, State)
    ->  state_count(Counter, Root, State, N)
    ;   N = 0
    ).

state_count(Counter, Root, In-Out, N) :-
    Counter = counter(Pack, _, _),
    size(Pack, Root, In, Size),
    part(max_size, Pack, Max),
    Terms is Max - Size + 1,
    (   Terms > 0
    ->  free(Pack, In-Out, Free), t(Counter, Root, Free, T), sum(T, Terms, 0, N)
    ;   N = 0
    ).

% Parallel packs. Children is a trie of SharedParent-Context.

parallel(Pack, Children) :-
    part(trees, Pack, Source-Target),
    Source = tree(Members1, _, _),
    Target = tree(Members2, _, _),
    (   Members2 =:= 0
    ->  shared_parents(Source, Members1, Links)
    ;   Shared is Members1 /\ Members2,
        shared_parents(Source, Shared, Links),
        shared_parents(Target, Shared, Links)
    ),
    trie_new(Children),
    forall(member(Link, Links), trie_insert(Children, Link)).

shared_parents(tree(_, Top, Edges), Shared, Links) :-
    \+ ( member(edge(_, D, optional), Edges), getbit(Shared, D) =:= 0 ),
    trie_new(Down),
    forall(member(edge(P, D, _), Edges), trie_insert(Down, P-D)),
    findall(Link, link(Down, Shared, none, Top, Link), Found),
    trie_destroy(Down),
    msort(Found, Links).

link(_, Shared, Parent, C, Parent-C) :- getbit(Shared, C) =:= 1.
link(Down, Shared, Parent0, C, Link) :-
    ( getbit(Shared, C) =:= 1 -> Parent = C ; Parent = Parent0 ),
    trie_gen(Down, C-D),
    link(Down, Shared, Parent, D, Link).

w(counter(_, Memo, _), C, W) :- trie_lookup(Memo, w(C), W), !.
w(Counter, C, W) :-
    Counter = counter(_, Memo, parallel(Children)),
    findall(D, trie_gen(Children, C-D), Ds),
    w_product(Ds, Counter, [1], W),
    trie_insert(Memo, w(C), W).

w_product([], _, W, W).
w_product([D|Ds], Counter, W0, W) :-
    Counter = counter(Pack, _, _),
    part(max_size, Pack, Max),
    part(sized, Pack, Sized),
    w(Counter, D, Below),
    (   obligatory(Pack, D)
    ->  Factor = Below
    ;   S is getbit(Sized, D), shift(S, Below, Shifted), add([1], Shifted, Factor)
    ),
    multiply(Factor, W0, Max, W1),
    w_product(Ds, Counter, W1, W).

obligatory(Pack, D) :- entry(needed_by, Pack, D, Edges), memberchk(_-D, Edges).

% Any pack: T(F), one connected part of F at a time.

t(_, _, 0, [1]) :- !.
t(counter(_, Memo, _), _, F, T) :- trie_lookup(Memo, F, T), !.
t(Counter, Root, F, T) :-
    Counter = counter(Pack, Memo, _),
    part(max_size, Pack, Max),
    C is lsb(F),
    connected([C-_], Pack, F, Rest, 0-C, _-Pivot),
    (   Rest =:= 0
    ->  split(Counter, Root, Pivot, F, T)
    ;   Part is F xor Rest,
        t(Counter, Root, Part, T1),
        t(Counter, Root, Rest, T2),
        multiply(T1, T2, Max, T)
    ),
    trie_insert(Memo, F, T).

split(Counter, Root, C, F, T) :-
    Counter = counter(Pack, _, _),
    part(all, Pack, All), part(sized, Pack, Sized), part(max_size, Pack, Max),
    Decided is All xor F,
    closure(needed_by, Pack, Root, [C], Decided, Out),
    closure(needs, Pack, Root, [C], Decided, In),
    F1 is All xor Out, t(Counter, Root, F1, Without),
    F2 is All xor In,  t(Counter, Root, F2, With),
    S is popcount(F /\ In /\ Sized),
    shift(S, With, Shifted),
    add(Without, Shifted, Sum),
    scale(Sum, 1, Max, T).

% Takes a connected part out of F, and finds its context with the largest
% subtrees. Deciding that one first breaks a parallel pack into its subtrees.
connected([], _, F, F, Best, Best).
connected([C-_|Edges], Pack, F0, F, Best0, Best) :-
    (   getbit(F0, C) =:= 0
    ->  F3 = F0, Best3 = Best0
    ;   F1 is F0 xor (1 << C),
        entry(subtrees, Pack, C, Below1-Below2),
        Weight is popcount(Below1) + popcount(Below2),
        ( Weight-C @> Best0 -> Best1 = Weight-C ; Best1 = Best0 ),
        entry(needs, Pack, C, Needs),
        entry(needed_by, Pack, C, NeededBy),
        connected(Needs, Pack, F1, F2, Best1, Best2),
        connected(NeededBy, Pack, F2, F3, Best2, Best3)
    ),
    connected(Edges, Pack, F3, F, Best3, Best).

% Polynomials. Terms is the number of coefficients to keep.

add([], Q, Q) :- !.
add(P, [], P) :- !.
add([A|P], [B|Q], [C|R]) :- C is A + B, add(P, Q, R).

shift(0, P, P) :- !.
shift(S, P, [0|Q]) :- S1 is S - 1, shift(S1, P, Q).

scale([A|P], By, Terms, [B|Q]) :- Terms > 0, !, B is A * By, Left is Terms - 1, scale(P, By, Left, Q).
scale(_, _, _, []).

multiply([A|P], Q, Terms, R) :- Terms > 0, !,
    Left is Terms - 1,
    multiply(P, Q, Left, Higher),
    scale(Q, A, Terms, Lowest),
    ( Higher == [] -> R = Lowest ; add(Lowest, [0|Higher], R) ).
multiply(_, _, _, []).

sum([A|P], Terms, N0, N) :- Terms > 0, !, N1 is N0 + A, Left is Terms - 1, sum(P, Left, N1, N).
sum(_, _, N, N).
