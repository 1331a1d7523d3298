/* The usual tokens of Prolog text (spec/text.md section 5.1), for the parsers of both texts.
 *
 * Each `scan_` function first passes over layout. It gives 1 and moves past its token, or gives 0,
 * and then the clause is left to text/parser.py. A token is right only if the caller goes on to
 * find one of `,`, `)` and `]` after it: `0x1F` is scanned as `0`, and declined at the `x`.
 */
#ifndef PACKEDFMT_PROLOG_TOKENS_H
#define PACKEDFMT_PROLOG_TOKENS_H

#include "kernel.h"

/* Shared with text/fast_clauses.py. Why a parser of clauses has stopped. */
enum { CLAUSE_DECLINED, CLAUSE_UNFINISHED, CLAUSES_FULL };

/* Shared with text/__init__.py. Starts a comment with an option, a score or a note (section 5.7). */
#define COMMENT_MARK "%@packedfmt"

/* Start with {text, text + length}, and end with free_scanner. */
typedef struct {
    const uint8_t *at, *end;
    Scratch unescaped;
    /* Whether a comment that starts with COMMENT_MARK has been passed over. */
    int is_marked;
} Scanner;

/* Bytes of the text or of `unescaped`, valid until the next name or constant is scanned. */
typedef struct { const uint8_t *text; size_t length; } Token;

static inline void free_scanner(Scanner *scanner) { free(scanner->unescaped.data); }

/* Why the last `scan_` function gave 0. */
static inline int scan_failure(const Scanner *scanner) {
    return scanner->at == scanner->end ? CLAUSE_UNFINISHED : CLAUSE_DECLINED;
}

/* prolog_tokens.c has the rarer cases. */
enum { SPACE_BYTE = 1, WORD_BYTE = 2, SYMBOL_BYTE = 4, ENDS_PLAIN_QUOTE = 8, STARTS_LAYOUT = 16 };
extern const uint8_t byte_classes[256];
void skip_comments(Scanner *scanner);
int scan_rare_name(Scanner *scanner, Token *name);
int scan_rare_constant(Scanner *scanner, Token *constant);
/* The end of the number at `start`, or `start` if there is none. */
const uint8_t *after_number(const uint8_t *start, const uint8_t *end);

static inline int starts_with(const uint8_t *at, const uint8_t *end, const char *text) {
    return (size_t)(end - at) >= strlen(text) && !memcmp(at, text, strlen(text));
}

static inline int is_digit(uint8_t byte) { return (uint8_t)(byte - '0') < 10; }

static inline const uint8_t *after_run(const uint8_t *at, const uint8_t *end, int byte_class) {
    while (at < end && byte_classes[*at] & byte_class) at++;
    return at;
}

/* Pass over layout. The next byte, or 0 at the end. */
static inline uint8_t next_byte(Scanner *scanner) {
    const uint8_t *at = scanner->at, *end = scanner->end;
    if (at < end && !(byte_classes[*at] & STARTS_LAYOUT)) return *at;
    if (end - at > 8 && !memcmp(at + 1, "        ", 8) && *at == '\n') at += 9;
    scanner->at = at = after_run(at, end, SPACE_BYTE);
    if (at < end && byte_classes[*at] & STARTS_LAYOUT) skip_comments(scanner);
    return scanner->at < end ? *scanner->at : 0;
}

/* A byte with no layout before it, as the bracket after a name must be. */
static inline int scan_adjacent(Scanner *scanner, uint8_t mark) {
    if (scanner->at == scanner->end || *scanner->at != mark) return 0;
    scanner->at++;
    return 1;
}

/* A bracket or a comma. */
static inline int scan_mark(Scanner *scanner, uint8_t mark) {
    return scan_adjacent(scanner, mark) || (next_byte(scanner) && scan_adjacent(scanner, mark));
}

static inline int starts_variable(uint8_t byte) { return (uint8_t)(byte - 'A') < 26 || byte == '_'; }

/* Its bytes are always those of the text. */
static inline int scan_variable(Scanner *scanner, Token *name) {
    if (!starts_variable(next_byte(scanner))) return 0;
    name->text = scanner->at;
    scanner->at = after_run(scanner->at + 1, scanner->end, WORD_BYTE);
    name->length = (size_t)(scanner->at - name->text);
    return 1;
}

/* An atom that may be the name of a compound term: a word, symbols, or anything in quotes. */
static inline int scan_name(Scanner *scanner, Token *name) {
    uint8_t first = next_byte(scanner);
    const uint8_t *start = scanner->at, *end = scanner->end;
    if ((uint8_t)(first - 'a') < 26) {
        const uint8_t *at = after_run(start + 1, end, WORD_BYTE);
        if (at < end && *at < 0x80 && *at != '\\') {
            *name = (Token){start, (size_t)(at - start)};
            scanner->at = at;
            return 1;
        }
    } else if (first == '\'') {
        const uint8_t *at = start + 1;
        while (at < end && !(byte_classes[*at] & ENDS_PLAIN_QUOTE)) at++;
        if (end - at > 1 && at[0] == '\'' && at[1] != '\'') {
            *name = (Token){start + 1, (size_t)(at - start - 1)};
            scanner->at = at + 1;
            return 1;
        }
    }
    return scan_rare_name(scanner, name);
}

/* What is read as an atom where a value or an id stands: a name, a number or `[]`. */
static inline int scan_constant(Scanner *scanner, Token *constant) {
    uint8_t first = next_byte(scanner);
    if ((uint8_t)(first - 'a') < 26 || first == '\'') return scan_name(scanner, constant);
    return scan_rare_constant(scanner, constant);
}

/* A given name, quoted or not, and the bracket after it. */
static inline int scan_functor(Scanner *scanner, const char *expected) {
    size_t length = strlen(expected);
    Token name;
    next_byte(scanner);
    if ((size_t)(scanner->end - scanner->at) > length && !memcmp(scanner->at, expected, length) &&
        scanner->at[length] == '(') {
        scanner->at += length + 1;
        return 1;
    }
    return scan_name(scanner, &name) && name.length == length &&
           !memcmp(name.text, expected, length) && scan_adjacent(scanner, '(');
}

/* The bracket that closes a fact, and the full stop. */
static inline int scan_fact_end(Scanner *scanner) {
    if (!scan_mark(scanner, ')')) return 0;
    if (scan_adjacent(scanner, '.')) return 1;
    return scan_mark(scanner, '.') && scanner->at < scanner->end &&
           (byte_classes[*scanner->at] & SPACE_BYTE || *scanner->at == '%');
}

#endif
