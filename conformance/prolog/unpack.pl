% The command line of SPEC 14, for packed text.
:- set_prolog_flag(optimise, true).
% SWI-Prolog 9.0 can drop unflushed output if it halts while this thread is starting.
:- set_prolog_gc_thread(false).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module(count).
:- use_module(facts).
:- use_module(refuse).
:- use_module(rules).
:- use_module(syntax).
:- use_module(trees).
:- use_module(validate).
:- initialization(main, main).

main :-
    current_prolog_flag(argv, Arguments),
    (   Arguments = [Command|Rest], memberchk(Command, [unpack, count]),
        options(Rest, Command, Options), findall(P, member(path(P), Options), [Path])
    ->  true
    ;   format(user_error, 'usage: unpack RULES [--max-size K] [--skip N] [--limit N]~n', []),
        format(user_error, '       count RULES [--max-size K] [--each]~n', []),
        halt(2)
    ),
    set_prolog_flag(stack_limit, 8 000 000 000),
    on_signal(pipe, _, default),
    set_stream(user_output, encoding(octet)),
    set_stream(user_output, buffer(full)),
    set_stream(user_error, encoding(octet)),
    catch(run(Command, Path, Options), refused(Name, Detail), refused(Name, Detail)),
    flush_output.

refused(Name, Detail) :-
    flush_output,
    ( is_stream(rules) -> line_count(rules, Line), format(user_error, 'line ~d: ', [Line]) ; true ),
    format(user_error, '~w [~w]~n', [Detail, Name]),
    halt(1).

options([], _, []).
options(['--each'|Rest], count, [each|Options]) :- !, options(Rest, count, Options).
options([Flag, Value|Rest], Command, [Name-N|Options]) :-
    numeric(Flag, Command, Name, Least), !,
    atom_codes(Value, Digits), Digits \== [],
    forall(member(D, Digits), between(0'0, 0'9, D)),
    number_codes(N, Digits), N >= Least,
    options(Rest, Command, Options).
options([Path|Rest], Command, [path(Path)|Options]) :-
    \+ sub_atom(Path, 0, _, _, --),
    options(Rest, Command, Options).

numeric('--max-size', _, max_size, 1).
numeric('--skip', unpack, skip, 0).
numeric('--limit', unpack, limit, 0).

setting(Name, Options, Default, Value) :-
    ( memberchk(Name-Given, Options) -> Value = Given ; Value = Default ).

run(Command, Path, Options) :-
    open_text(Path, In),
    setting(max_size, Options, none, Max),
    (   Command == unpack
    ->  setting(skip, Options, 0, Skip), setting(limit, Options, none, Limit),
        unpack(In, unread, Max, Skip, left(Limit))
    ;   memberchk(each, Options)
    ->  counts(In, unread, Max, each, 0, _)
    ;   counts(In, unread, Max, total, 0, Total), format('~d~n', [Total])
    ).

open_text(Path, In) :-
    ( exists_directory(Path) -> refuse('not-packedfmt', 'a folder is not packed text') ; true ),
    open(Path, read, In, [encoding(octet), bom(false), alias(rules)]),
    set_stream(In, newline(posix)),
    peek_string(In, 3, Start),
    (   memberchk(Start, ["", "\x89\PK", "PK\x3\", "PK\x5\"])
    ->  refuse('not-packedfmt', 'not packed text')
    ;   Start == "\xEF\\xBB\\xBF\"
    ->  read_string(In, 3, _)
    ;   true
    ).

read_pack(In, Header0, Header, Max, Read, Pack) :-
    next_pack(In, Header0, Header, Read),
    validate(Read, Valid),
    tables(Valid, Max, Pack).

counts(In, Header0, Max, Mode, Total0, Total) :-
    (   read_pack(In, Header0, Header, Max, pack(Id, _, _, _, _, _), Pack)
    ->  count(Pack, Count),
        ( Mode == each -> format('~a\t~d~n', [Id, Count]) ; true ),
        Total1 is Total0 + Count,
        counts(In, Header, Max, Mode, Total1, Total)
    ;   Total = Total0
    ).

% Left counts down to the limit. It is changed in place to outlive backtracking.
unpack(In, Header0, Max, Skip, Left) :-
    (   read_pack(In, Header0, Header, Max, Read, Pack),
        Left \== left(0)
    ->  (   Skip =:= 0
        ->  part(roots, Pack, Roots), Place = at(none, [], Roots)
        ;   skip(Pack, Skip, Place)
        ),
        ( Place = past(Rest) -> true ; Rest = 0, print_rules(Read, Pack, Place, Left) ),
        ( Left == left(0) -> true ; unpack(In, Header, Max, Rest, Left) )
    ;   true
    ).

print_rules(pack(_, side(_, Cfs1), side(_, Cfs2), _, Properties, Nodes), Pack,
            at(First, States, Later), Left) :-
    printable(Cfs1, Source),
    printable(Cfs2, Target),
    maplist(printable_property, Properties, Third),
    by_bit(Nodes, Pack, List),
    Table =.. [table|List],
    (   (   Root = First, member(State, States)
        ;   member(Root, Later), start(Pack, Root, State)
        ),
        I is Root + 1, arg(I, Table, RootNode),
        walk(Pack, Root, State, Selection),
        line(parts(Source, Target, Third), RootNode, Selection, Line),
        write(Line),
        was_last(Left)
    ->  true
    ;   true
    ).

was_last(Left) :- Left = left(N), N \== none, M is N - 1, nb_setarg(1, Left, M), M =:= 0.

by_bit([], _, []).
by_bit([_-Node|Nodes], Pack, List) :-
    part(all, Pack, All),
    Node = node(Bit, _),
    ( getbit(All, Bit) =:= 1 -> List = [Node|Rest] ; List = Rest ),
    by_bit(Nodes, Pack, Rest).

% Strings are quoted once for a pack, not once for each rule.
printable([], []).
printable([cf(Labels, R, _-Subject, V)|Cfs], [cf(Labels, Relation, Subject, Value)|Rest]) :-
    spelled(R, Relation),
    (   V = _-Value            -> true
    ;   V = marked(Kind, Atom) -> applied(Kind, [Atom], Value)
    ;   spelled(V, Text), Value = text(Text)
    ),
    printable(Cfs, Rest).

printable_property(group(Name, Cfs), group(Name, Printable)) :- !, printable(Cfs, Printable).
printable_property(optional, text(optional)) :- !.
printable_property(Property, Text) :- Property =.. [Name|Atoms], applied(Name, Atoms, Text).

applied(Name, Atoms, text(Text)) :-
    maplist(spelled, Atoms, Texts),
    atomic_list_concat(Texts, ',', Arguments),
    atomics_to_string([Name, '(', Arguments, ')'], Text).
