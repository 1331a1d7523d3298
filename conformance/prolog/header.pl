% The facts before the first pack: SPEC 9, 15.1 and 15.3.
:- module(header, [read_header/3, declaration/1, need/2]).
:- use_module(directives).
:- use_module(refuse).
:- use_module(syntax).
:- use_module(validate).

% read_header(+In, -Features, -Next): Next is what next_fact/2 gave after the header.
read_header(In, Features, Next) :-
    next_fact(In, First),
    (   First = fact(compound(packedfmt, [Version, Names]))
    ->  version_one(Version), features(Names, Features),
        trie_new(Declared), declarations(In, Features, Declared, Next), trie_destroy(Declared)
    ;   Features = [], Next = First
    ).

version_one(Version) :-
    (   Version = number(Spelling), atom_codes(Spelling, Digits), decimal(Digits, N)
    ->  ( N =:= 1 -> true ; refuse('unsupported-version', N) )
    ;   refuse('unknown-term', 'not a version')
    ).

features(Names, Features) :-
    ( texts(Names, Features) -> true ; refuse('unknown-term', 'not a list of features') ),
    forall(member(Feature, Features), need(['or-labels', rewrite], Feature)).

need(Features, Feature) :-
    ( memberchk(Feature, Features) -> true ; refuse('unsupported-feature', Feature) ).

declaration(compound(Kind, [_, _])) :- memberchk(Kind, [type, table]).

% Types and tables change no rule, so they are only checked.
declarations(In, Features, Declared, Next) :-
    next_fact(In, Fact),
    (   Fact = fact(Term), declaration(Term)
    ->  need(Features, rewrite), declare(Term, Declared), declarations(In, Features, Declared, Next)
    ;   Next = Fact
    ).

declare(compound(Kind, [Term, Body]), Declared) :-
    (   text(Term, Name), body(Kind, Body, Strings)
    ->  strings_size([Name|Strings], 0, _)
    ;   refuse('unknown-term', 'not a type or table')
    ),
    (   Kind == type, member(Supertype, Strings), \+ trie_lookup(Declared, type-Supertype, _)
    ->  refuse('bad-hierarchy', 'a supertype is not declared earlier')
    ;   trie_insert(Declared, Kind-Name, true)
    ->  true
    ;   refuse('bad-hierarchy', 'a type or table is declared twice')
    ).

body(type, Supertypes, Strings) :- texts(Supertypes, Strings).
body(table, list(Rows), Strings) :- maplist(texts, Rows, Lists), append(Lists, Strings).

texts(list(Terms), Atoms) :- maplist(text, Terms, Atoms).
