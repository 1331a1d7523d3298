/* The rarer tokens of prolog_tokens.h. text/tokens.py is the reference. */
#include "prolog_tokens.h"

#define SPACE (SPACE_BYTE | STARTS_LAYOUT)
#define WORDS_2 WORD_BYTE, WORD_BYTE
#define WORDS_10 WORDS_2, WORDS_2, WORDS_2, WORDS_2, WORDS_2
#define WORDS_26 WORDS_10, WORDS_10, WORDS_2, WORDS_2, WORDS_2

const uint8_t byte_classes[256] = {
    [' '] = SPACE, ['\t'] = SPACE, ['\v'] = SPACE, ['\f'] = SPACE,
    ['\n'] = SPACE | ENDS_PLAIN_QUOTE, ['\r'] = SPACE | ENDS_PLAIN_QUOTE,
    ['0'] = WORDS_10, ['A'] = WORDS_26, ['a'] = WORDS_26, ['_'] = WORD_BYTE,
    ['\''] = ENDS_PLAIN_QUOTE, ['\\'] = SYMBOL_BYTE | ENDS_PLAIN_QUOTE,
    ['%'] = STARTS_LAYOUT, ['/'] = SYMBOL_BYTE | STARTS_LAYOUT,
    ['-'] = SYMBOL_BYTE, ['+'] = SYMBOL_BYTE, ['*'] = SYMBOL_BYTE, ['^'] = SYMBOL_BYTE,
    ['<'] = SYMBOL_BYTE, ['>'] = SYMBOL_BYTE, ['='] = SYMBOL_BYTE, ['~'] = SYMBOL_BYTE,
    [':'] = SYMBOL_BYTE, ['.'] = SYMBOL_BYTE, ['?'] = SYMBOL_BYTE, ['@'] = SYMBOL_BYTE,
    ['#'] = SYMBOL_BYTE, ['&'] = SYMBOL_BYTE, ['$'] = SYMBOL_BYTE,
};

enum { NO_CHARACTER = -1, NOT_VALID = -2, MOST_DIGITS = 32 };

/* Letters beyond ASCII that start an atom in every version of Unicode: the commonest ones. */
static const struct { int32_t first, last, step; } SMALL_LETTERS[] = {
    {0xDF, 0xF6, 1},     {0xF8, 0xFF, 1},     {0x101, 0x137, 2},   {0x13A, 0x148, 2},
    {0x14B, 0x177, 2},   {0x17A, 0x17E, 2},   {0x3AC, 0x3CE, 1},   {0x430, 0x45F, 1},
    {0x5D0, 0x5EA, 1},   {0x620, 0x64A, 1},   {0x904, 0x939, 1},   {0xE01, 0xE30, 1},
    {0x3041, 0x3096, 1}, {0x30A1, 0x30FA, 1}, {0x4E00, 0x9FA5, 1}, {0xAC00, 0xD7A3, 1},
};

static int is_small_letter(int32_t code) {
    for (size_t i = 0; i < sizeof SMALL_LETTERS / sizeof *SMALL_LETTERS; i++)
        if (code >= SMALL_LETTERS[i].first && code <= SMALL_LETTERS[i].last)
            return (code - SMALL_LETTERS[i].first) % SMALL_LETTERS[i].step == 0;
    return code >= 'a' && code <= 'z';
}

static int is_wide_space(int32_t code) {
    return code == 0x85 || code == 0xA0 || code == 0x1680 || (code >= 0x2000 && code <= 0x200A) ||
           code == 0x2028 || code == 0x2029 || code == 0x202F || code == 0x205F ||
           code == 0x3000 || code == 0xFEFF;
}

void skip_comments(Scanner *scanner) {
    const uint8_t *at = scanner->at, *end = scanner->end;
    while ((at = after_run(at, end, SPACE_BYTE)) < end) {
        if (*at == '%') {
            scanner->is_marked |= starts_with(at, end, COMMENT_MARK);
            while (at < end && *at != '\n' && *at != '\r') at++;
        } else if (*at == '/' && end - at > 1 && at[1] == '*') {
            at += 2;
            while (end - at > 1 && !(at[0] == '*' && at[1] == '/')) at++;
            at = end - at > 1 ? at + 2 : end;
        } else {
            break;
        }
    }
    scanner->at = at;
}

/* How many line feeds stand from `start` to `end`. Short runs let the compiler count in vectors. */
EXPORT int64_t pk_line_feeds(const uint8_t *text, int64_t start, int64_t end) {
    int64_t count = 0;
    for (; end - start >= 128; start += 128) {
        uint8_t in_run = 0;
        for (int i = 0; i < 128; i++) in_run += text[start + i] == '\n';
        count += in_run;
    }
    while (start < end) count += text[start++] == '\n';
    return count;
}

static uint8_t *put_character(uint8_t *out, int32_t code) {
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    int further = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (uint8_t)(leads[further] | code >> 6 * further);
    while (further--) *out++ = (uint8_t)(0x80 | (code >> 6 * further & 0x3F));
    return out;
}

static int digit_value(uint8_t byte) {
    if (is_digit(byte)) return byte - '0';
    return (uint8_t)((byte | 32) - 'a') < 6 ? (byte | 32) - 'a' + 10 : 16;
}

/* A character's code, in `fewest` to `most` digits. */
static int32_t scan_code(Scanner *scanner, int base, int fewest, int most) {
    int32_t code = 0, digits = 0;
    for (; digits < most && scanner->at < scanner->end; digits++, scanner->at++) {
        if (digit_value(*scanner->at) >= base) break;
        if ((code = code * base + digit_value(*scanner->at)) > 0x10FFFF) return NOT_VALID;
    }
    return digits < fewest || (code >= 0xD800 && code <= 0xDFFF) ? NOT_VALID : code;
}

/* What follows a backslash in quotes. */
static int32_t scan_escape(Scanner *scanner) {
    static const char names[] = "abfnrtves\\'\"`", meanings[] = "\a\b\f\n\r\t\v\x1b \\'\"`";
    if (scanner->at == scanner->end) return NOT_VALID;
    const char *name = memchr(names, *scanner->at, sizeof names - 1);
    if (name) {
        scanner->at++;
        return meanings[name - names];
    }
    int has_return = scan_adjacent(scanner, '\r');
    if (scan_adjacent(scanner, '\n') || has_return) return NO_CHARACTER;
    if (scan_adjacent(scanner, 'u')) return scan_code(scanner, 16, 4, 4);
    if (scan_adjacent(scanner, 'U')) return scan_code(scanner, 16, 8, 8);
    int32_t code = scan_code(scanner, scan_adjacent(scanner, 'x') ? 16 : 8, 1, MOST_DIGITS);
    return code >= 0 && scan_adjacent(scanner, '\\') ? code : NOT_VALID;
}

/* These two write an atom's bytes, which are never more than its text's. Their end, or NULL. */

static uint8_t *copy_quoted(Scanner *scanner, uint8_t *out) {
    while (scanner->at < scanner->end && *scanner->at != '\n' && *scanner->at != '\r') {
        uint8_t byte = *scanner->at++;
        if (byte == '\\') {
            int32_t code = scan_escape(scanner);
            if (code == NOT_VALID) return NULL;
            if (code != NO_CHARACTER) out = put_character(out, code);
        } else if (byte == '\'' && !scan_adjacent(scanner, '\'')) {
            return out;
        } else {
            *out++ = byte;
        }
    }
    return NULL;
}

/* In an ASCII locale, SWI-Prolog prints a letter of Latin-1 as an escape, even without quotes. */
static int starts_bare_escape(const uint8_t *at, const uint8_t *end) {
    return end - at >= 6 && !memcmp(at, "\\u00", 4) && at[4] >= 'A' && at[4] <= 'F' &&
           (is_digit(at[5]) || (at[5] >= 'A' && at[5] <= 'F'));
}

static uint8_t *copy_word(Scanner *scanner, uint8_t *out) {
    const uint8_t *start = scanner->at, *end = scanner->end;
    for (const uint8_t *at = start; at < end; scanner->at = at) {
        int32_t code = *at;
        if (starts_bare_escape(at, end)) {
            code = 16 * digit_value(at[4]) + digit_value(at[5]);
            out = put_character(out, code);
            at += 6;
        } else if (code >= 0xC0) {
            int further = 1 + (code >= 0xE0) + (code >= 0xF0);
            if (end - at <= further) return NULL;
            code &= 0x3F >> further;
            for (*out++ = *at++; further--; *out++ = *at++) code = code << 6 | (*at & 0x3F);
            if (is_wide_space(code)) return NULL;
        } else if (byte_classes[code] & WORD_BYTE) {
            *out++ = *at++;
        } else {
            return at > start ? out : NULL;
        }
        if (scanner->at == start && !is_small_letter(code)) return NULL;
    }
    return NULL;
}

static int token_to(Scanner *scanner, const uint8_t *end, Token *token) {
    *token = (Token){scanner->at, (size_t)(end - scanner->at)};
    scanner->at = end;
    return 1;
}

int scan_rare_name(Scanner *scanner, Token *name) {
    const uint8_t *at = scanner->at, *end = scanner->end;
    if (at == end) return 0;
    if (*at == '!' || *at == ';') return token_to(scanner, at + 1, name);
    if (byte_classes[*at] & SYMBOL_BYTE && !starts_bare_escape(at, end)) {
        /* Before layout, symbols may be an operator or a full stop. */
        at = after_run(at, end, SYMBOL_BYTE);
        return at < end && (*at == '(' || *at == ')' || *at == ',') && token_to(scanner, at, name);
    }
    uint8_t *out = reserve(&scanner->unescaped, (size_t)(end - at)), *after = NULL;
    if (out) after = scan_adjacent(scanner, '\'') ? copy_quoted(scanner, out) : copy_word(scanner, out);
    if (after) *name = (Token){out, (size_t)(after - out)};
    return after != NULL;
}

static const uint8_t *after_digits(const uint8_t *at, const uint8_t *end) {
    while (at < end && is_digit(*at)) at++;
    return at;
}

/* `at`, unless one of two marks, perhaps a sign, and digits follow. */
static const uint8_t *after_part(const uint8_t *at, const uint8_t *end, const char *marks, int signs) {
    if (end - at < 2 || (*at != marks[0] && *at != marks[1])) return at;
    const uint8_t *digits = at + 1 + (signs && (at[1] == '+' || at[1] == '-'));
    return digits < end && is_digit(*digits) ? after_digits(digits, end) : at;
}

const uint8_t *after_number(const uint8_t *start, const uint8_t *end) {
    if (start == end) return start;
    const uint8_t *at = is_digit(*start) ? after_digits(start, end) : after_part(start, end, "+-", 0);
    return at > start ? after_part(after_part(at, end, "..", 0), end, "eE", 1) : start;
}

int scan_rare_constant(Scanner *scanner, Token *constant) {
    const uint8_t *start = scanner->at, *end = scanner->end, *at = after_number(start, end);
    if (start == end) return 0;
    if (at > start) return token_to(scanner, at, constant);
    if (*start == '[' || *start == '{') {
        *constant = (Token){(const uint8_t *)(*start == '[' ? "[]" : "{}"), 2};
        scanner->at++;
        return scan_mark(scanner, constant->text[1]);
    }
    /* Prolog prints an atom that is an operator in brackets. */
    if (scan_adjacent(scanner, '(')) return scan_name(scanner, constant) && scan_mark(scanner, ')');
    return scan_rare_name(scanner, constant);
}
