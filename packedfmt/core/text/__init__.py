"""Prolog text: a reader of terms, and the packed form on top of it."""

#: The lines that start both texts, so that a Prolog system loads them in any locale, silently.
PREAMBLE: bytes = b":- encoding(utf8).\n:- style_check(-singleton).\n"
#: Starts a comment that holds an option, a score or a note. prolog_tokens.h has it too.
MARK = "%@packedfmt"
