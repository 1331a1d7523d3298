% The syntax of SPEC 5.1. read_term/2 will not do: it forgets how a number was
% spelled, and it accepts much that the format does not.
%
% Strings stay UTF-8 from input to output, as atoms of one character a byte. So
% the locale has no say, and a surrogate lasts until validation can name it.
:- module(syntax, [next_clause/2, text/2, decimal/2, is_number/1, spelled/2]).
:- use_module(refuse).

% Clause is fact(Term), directive(Tokens) or end_of_file. A Term is an atom,
% var(Name), number(Spelling), list(Terms) or compound(Name, Terms).
next_clause(In, Clause) :-
    token(In, Token),
    (   Token == end_of_file
    ->  Clause = end_of_file
    ;   Token == symbol(:-)
    ->  Clause = directive(Tokens), tokens(In, Tokens)
    ;   Token == functor(:-)
    ->  Clause = directive(['('|Tokens]), tokens(In, Tokens)
    ;   Clause = fact(Term), term(Token, In, Term),
        ( token(In, Last), Last == end -> true ; bad('expected a full stop') )
    ).

tokens(In, Tokens) :-
    token(In, Token),
    (   Token == end         -> Tokens = []
    ;   Token == end_of_file -> bad('unfinished directive')
    ;   Tokens = [Token|Rest], tokens(In, Rest)
    ).

term(var(Name), _, var(Name)) :- !.
term(atom(Atom), _, Atom) :- !.
term(symbol(Atom), _, Atom) :- !.
term(number(Spelling), _, number(Spelling)) :- !.
term(functor(Name), In, compound(Name, Terms)) :- !, token(In, Token), terms(Token, In, ')', Terms).
term('[', In, list(Terms)) :- !,
    token(In, Token),
    ( Token == ']' -> Terms = [] ; terms(Token, In, ']', Terms) ).
term(_, _, _) :- bad('expected a term').

terms(Token, In, Close, [Term|Terms]) :-
    term(Token, In, Term),
    token(In, Next),
    (   Next == ','   -> token(In, First), terms(First, In, Close, Terms)
    ;   Next == Close -> Terms = []
    ;   bad('expected a comma or a closing bracket')
    ).

bad(Detail) :- refuse('syntax-error', Detail).

% The atom that a term stands for: SPEC 5.2.
text(number(Spelling), Spelling) :- !.
text(list([]), '[]') :- !.
text(Atom, Atom) :- atom(Atom).

decimal(Digits, N) :-
    Digits \== [],
    forall(member(D, Digits), between(0'0, 0'9, D)),
    number_codes(N, Digits).

% Whether the atom is spelt as one number token.
is_number(Atom) :-
    setup_call_cleanup(open_string(Atom, In), catch(token(In, Token), refused(_, _), fail), close(In)),
    Token == number(Atom).

% Facts, so that indexing makes each test one step.
term_expansion(classes, Facts) :-
    findall(class(C, Class), ( between(-1, 255, C), once(classify(C, Class)) ), Classes),
    findall(word(C), ( between(0, 127, C), code_type(C, csym) ), Words),
    findall(Fact, ( member(Fact, Classes) ; member(Fact, Words) ), Facts).

classify(-1, end_of_file).
classify(C, space)   :- ( C =:= 32 ; between(9, 13, C) ).
classify(C, lower)   :- between(0'a, 0'z, C).
classify(C, upper)   :- ( C =:= 0'_ ; between(0'A, 0'Z, C) ).
classify(C, digit)   :- between(0'0, 0'9, C).
classify(C, symbol)  :- memberchk(C, `-+*/\\^<>=~:.?@#&$`).
classify(C, solo)    :- memberchk(C, `!;`).
classify(C, mark(M)) :- memberchk(C, `()[],`), char_code(M, C).
classify(0'\', quote).
classify(0'%, comment).
classify(_, other).

classes.

token(In, Token) :- get_code(In, C), class(C, Class), token(Class, C, In, Token).

token(end_of_file, _, _, end_of_file).
token(mark(Mark), _, _, Mark).
token(space, _, In, Token)   :- token(In, Token).
token(comment, _, In, Token) :- line_comment(In), token(In, Token).
token(upper, C, In, var(Name)) :- word(In, Cs), atom_codes(Name, [C|Cs]).
token(lower, C, In, Token)   :- word(In, Cs), atom_token([C|Cs], In, Token).
token(solo, C, In, Token)    :- atom_token([C], In, Token).
token(quote, _, In, Token)   :- quoted(In, Cs), atom_token(Cs, In, Token).
token(digit, C, In, Token)   :- number_token(C, In, Token).
token(other, C, In, _)       :- character(C, In, _, _), bad('unexpected character').
token(symbol, C, In, Token)  :-
    peek_code(In, D),
    class(D, Next),
    (   C == 0'/, D == 0'*
    ->  get_code(In, _), block_comment(In), token(In, Token)
    ;   C == 0'., memberchk(Next, [space, comment, end_of_file])
    ->  Token = end
    ;   Next == digit, memberchk(C, `+-`)
    ->  number_token(C, In, Token)
    ;   span(symbol, In, Cs, []),
        atom_token([C|Cs], In, Found),
        ( Found = atom(Atom) -> Token = symbol(Atom) ; Token = Found )
    ).

atom_token(Codes, In, Token) :-
    atom_codes(Atom, Codes),
    ( peek_code(In, 0'() -> get_code(In, _), Token = functor(Atom) ; Token = atom(Atom) ).

word(In, Cs) :-
    peek_code(In, C),
    ( word(C) -> get_code(In, _), Cs = [C|Rest], word(In, Rest) ; Cs = [] ).

span(Class, In, Cs, Tail) :-
    peek_code(In, C),
    (   class(C, Class) -> get_code(In, _), Cs = [C|Rest], span(Class, In, Rest, Tail)
    ;   Cs = Tail
    ).

number_token(C, In, number(Spelling)) :-
    span(digit, In, Cs, Fraction),
    digits_after([`.`], In, Fraction, Exponent),
    digits_after([`e`, `E`, `e+`, `e-`, `E+`, `E-`], In, Exponent, []),
    atom_codes(Spelling, [C|Cs]).

digits_after(Prefixes, In, Cs, Tail) :-
    peek_string(In, 3, String),
    string_codes(String, Ahead),
    (   member(Prefix, Prefixes), append(Prefix, [D|_], Ahead), class(D, digit)
    ->  forall(member(_, Prefix), get_code(In, _)),
        append(Prefix, Digits, Cs),
        span(digit, In, Digits, Tail)
    ;   Cs = Tail
    ).

line_comment(In) :-
    get_code(In, C),
    ( memberchk(C, [-1, 10, 13]) -> true ; character(C, In, _, _), line_comment(In) ).

block_comment(In) :-
    get_code(In, C),
    (   C == -1 -> bad('unfinished comment')
    ;   C == 0'*, peek_code(In, 0'/) -> get_code(In, _)
    ;   character(C, In, _, _), block_comment(In)
    ).

quoted(In, Cs) :-
    get_code(In, C),
    (   C == 0'\'
    ->  ( peek_code(In, C) -> get_code(In, _), Cs = [C|Rest], quoted(In, Rest) ; Cs = [] )
    ;   C == 0'\\
    ->  get_code(In, E), escape(E, In, Cs, Rest), quoted(In, Rest)
    ;   ( C == -1 ; C == 10 ; C == 13 )
    ->  bad('unfinished quoted atom')
    ;   character(C, In, Cs, Rest), quoted(In, Rest)
    ).

escape(10, _) --> !.
escape(13, In) --> !, { peek_code(In, 10) -> get_code(In, _) ; true }.
escape(E, _) --> { memberchk(E, `\\'"\``) }, !, [E].
escape(E, _) --> { memberchk(E-C, [0'a-7, 0'b-8, 0't-9, 0'n-10, 0'v-11, 0'f-12, 0'r-13]) }, !, [C].
escape(0'x, In) --> !, { get_code(In, D), code(D, In, 16, 0, 0, C) }, utf8(C).
escape(D, In) --> { code(D, In, 8, 0, 0, C) }, utf8(C).

code(D, In, Base, Digits, C0, C) :-
    (   D == 0'\\, Digits > 0, C0 =< 0x10FFFF
    ->  C = C0
    ;   Digits < 32, between(0, 127, D), code_type(D, xdigit(Weight)), Weight < Base
    ->  C1 is C0 * Base + Weight, More is Digits + 1,
        get_code(In, Next),
        code(Next, In, Base, More, C1, C)
    ;   bad('bad escape')
    ).

utf8(C) --> { C < 0x80 }, !, [C].
utf8(C) --> { C < 0x800 }, !, { B is 0xC0 \/ (C >> 6) }, [B], low(C, 0).
utf8(C) --> { C < 0x10000 }, !, { B is 0xE0 \/ (C >> 12) }, [B], low(C, 6), low(C, 0).
utf8(C) --> { B is 0xF0 \/ (C >> 18) }, [B], low(C, 12), low(C, 6), low(C, 0).

low(C, Shift) --> { B is 0x80 \/ ((C >> Shift) /\ 0x3F) }, [B].

% The bytes of the character that starts with C, if they are well-formed UTF-8.
character(C, _, [C|Tail], Tail) :- C < 0x80, !.
character(C, In, [C|Bytes], Tail) :- lead(C, Ranges), trail(Ranges, In, Bytes, Tail), !.
character(_, _, _, _) :- refuse('bad-encoding', 'not UTF-8').

lead(C, [0x80-0xBF]) :- between(0xC2, 0xDF, C), !.
lead(0xE0, [0xA0-0xBF, 0x80-0xBF]) :- !.
lead(0xED, [0x80-0x9F, 0x80-0xBF]) :- !.
lead(C, [0x80-0xBF, 0x80-0xBF]) :- between(0xE1, 0xEF, C), !.
lead(0xF0, [0x90-0xBF, 0x80-0xBF, 0x80-0xBF]) :- !.
lead(0xF4, [0x80-0x8F, 0x80-0xBF, 0x80-0xBF]) :- !.
lead(C, [0x80-0xBF, 0x80-0xBF, 0x80-0xBF]) :- between(0xF1, 0xF3, C).

trail([], _) --> [].
trail([Low-High|Ranges], In) --> { get_code(In, B), between(Low, High, B) }, [B], trail(Ranges, In).

% A string as a line has it: SPEC 4.
spelled(Atom, Text) :-
    atom_codes(Atom, Codes),
    (   Codes = [C|Cs], class(C, lower), words(Cs)
    ->  Text = Atom
    ;   escaped(Codes, Escaped, `'`), string_codes(Text, [0'\'|Escaped])
    ).

words([]).
words([C|Cs]) :- word(C), words(Cs).

escaped([]) --> [].
escaped([B|Bs]) -->
    (   { B == 0'\\ ; B == 0'\' } -> [0'\\, B], escaped(Bs)
    ;   { control(B, Bs, C, Rest) } -> hex(C), escaped(Rest)
    ;   [B], escaped(Bs)
    ).

control(C, Rest, C, Rest) :- ( C < 0x20 ; C =:= 0x7F ).
control(0xC2, [C|Rest], C, Rest) :- C =< 0x9F.
control(0xE2, [0x80, 0xA8|Rest], 0x2028, Rest).
control(0xE2, [0x80, 0xA9|Rest], 0x2029, Rest).

hex(C, Codes, Tail) :- format(codes(Codes, Tail), '\\x~16r\\', [C]).
