/* Enumerated text whose facts are canonical lines (SPEC.md section 4), with any layout between
 * them. Every other spelling is declined, and so is an escape by number. */
#include "builder.h"
#include "prolog_tokens.h"

/* A shorter line is within the limits on constraints and strings. */
enum { LONG_LINE = 1 << 22 };

typedef struct {
    Scanner scanner;
    Builder *builder;          /* NULL if lines are only checked */
    const uint8_t *start;      /* of the line in hand */
    uint32_t nodes, variables; /* how many it has named so far */
    int has_target;
} LineReader;

/* Functions that read take the place and give the next, or else give `stop_at` the fault. */
static inline const uint8_t *stop_at(LineReader *reader, const uint8_t *at) {
    reader->scanner.at = at;
    return NULL;
}

static inline uint8_t byte_at(const LineReader *reader, const uint8_t *at) {
    return at < reader->scanner.end ? *at : 0;
}

static inline const uint8_t *read_marks(LineReader *reader, const uint8_t *at, const char *marks) {
    for (; at && *marks; at++, marks++)
        if (byte_at(reader, at) != *marks) return stop_at(reader, at);
    return at;
}

static inline int is_small_letter(uint8_t byte) { return (uint8_t)(byte - 'a') < 26; }

/* Whether a character that canonical text escapes by number starts here. */
static int needs_escape(const LineReader *reader, const uint8_t *at) {
    if (*at == 0xC2) return (byte_at(reader, at + 1) & 0xE0) == 0x80;
    if (*at == 0xE2) return byte_at(reader, at + 1) == 0x80 && (byte_at(reader, at + 2) | 1) == 0xA9;
    return *at < 0x20 || *at == 0x7F;
}

/* From within quotes up to the closing one. */
static const uint8_t *read_quoted(LineReader *reader, const uint8_t *at) {
    const uint8_t *start = at;
    for (; byte_at(reader, at) != '\''; at++) {
        if (at == reader->scanner.end || needs_escape(reader, at)) return stop_at(reader, at);
        if (*at == '\\' && byte_at(reader, ++at) != '\\' && byte_at(reader, at) != '\'')
            return stop_at(reader, at);
    }
    return is_utf8(start, (size_t)(at - start)) ? at : stop_at(reader, at);
}

static inline const uint8_t *read_atom(LineReader *reader, const uint8_t *at, int32_t *symbol) {
    const uint8_t *start = at, *end = reader->scanner.end;
    int quoted = byte_at(reader, at) == '\'';
    at = after_run(at + quoted, end, WORD_BYTE);
    Token name = {start + quoted, (size_t)(at - start - quoted)};
    if (!quoted || byte_at(reader, at) == '\'') {
        if ((name.length && is_small_letter(*name.text)) == quoted) return stop_at(reader, at);
    } else {
        if (!(at = read_quoted(reader, at))) return NULL;
        reader->scanner.at = start;
        if (reader->builder && !scan_name(&reader->scanner, &name)) return NULL;
    }
    if (reader->builder) *symbol = intern(reader->builder, name.text, name.length);
    return at + quoted;
}

/* A number that has been used, or the next one. */
static inline const uint8_t *read_number(LineReader *reader, const uint8_t *at, uint32_t *used,
                                         uint32_t *number) {
    if (!is_digit(byte_at(reader, at))) return stop_at(reader, at);
    for (*number = *at++ - '0'; *number && *number <= *used && is_digit(byte_at(reader, at));)
        *number = 10 * *number + (*at++ - '0');
    if (*number > *used) return stop_at(reader, at);
    *used += *number == *used;
    return at;
}

/* n(k) is the context k, and the variables are numbered after all that a tree can have. */
static inline const uint8_t *read_node(LineReader *reader, const uint8_t *at, uint32_t *context) {
    if (byte_at(reader, at) == 'X') {
        at = read_number(reader, at + 1, &reader->variables, context);
        *context += MAX_CONTEXTS;
        return at;
    }
    if (!(at = read_marks(reader, at, "n("))) return NULL;
    return read_marks(reader, read_number(reader, at, &reader->nodes, context), ")");
}

static inline const uint8_t *read_constraint(LineReader *reader, const uint8_t *at, int side) {
    int32_t relation = 0, atom = 0;
    uint32_t subject = 0, node = 0;
    if (at - reader->start > LONG_LINE) return stop_at(reader, reader->start);
    if (!(at = read_marks(reader, read_atom(reader, at, &relation), "("))) return NULL;
    if (!(at = read_marks(reader, read_node(reader, at, &subject), ","))) return NULL;
    uint8_t first = byte_at(reader, at);
    if (first == 'X' || (first == 'n' && byte_at(reader, at + 1) == '(')) {
        at = read_node(reader, at, &node);
        if (reader->builder) add_edge(reader->builder, side, 0, relation, subject, node);
    } else {
        at = read_atom(reader, at, &atom);
        if (reader->builder) add_feature(reader->builder, side, 0, relation, subject, atom);
    }
    return read_marks(reader, at, ")");
}

/* Move past the next fact and give NONE, or give the reason why not. */
static int read_line(LineReader *reader) {
    next_byte(&reader->scanner);
    reader->start = reader->scanner.at;
    reader->nodes = 1;
    reader->variables = 0;
    const uint8_t *at = read_marks(reader, reader->start, "rule([");
    for (int side = SOURCE; side <= TARGET && at; side++) {
        int more = reader->has_target = byte_at(reader, at) != ']';
        while (more && (at = read_constraint(reader, at, side))) at += more = byte_at(reader, at) == ',';
        at = read_marks(reader, at, side == SOURCE ? "],[" : "]).");
    }
    if (!at) return scan_failure(&reader->scanner);
    reader->scanner.at = at;
    return reader->nodes > MAX_CONTEXTS || at - reader->start > LONG_LINE ? CLAUSE_DECLINED : NONE;
}

/* All of the line's nodes hang from the root, and must be taken. */
static int end_pack_of_one(const LineReader *reader, int64_t id) {
    Builder *builder = reader->builder;
    uint8_t digits[20], *first = digits + sizeof digits;
    do *--first = (uint8_t)('0' + id % 10);
    while (id /= 10);
    set_id(builder, first, (size_t)(digits + sizeof digits - first));
    add_root(builder, 0);
    for (int side = SOURCE; side <= (reader->has_target ? TARGET : SOURCE); side++) {
        add_statement(builder, side, 0);
        for (uint32_t node = 1; node < reader->nodes; node++) add_dependent(builder, side, 0, node, 1);
    }
    return end_pack(builder);
}

/* Add a pack for each fact of `text` from `*offset` on, and move that past the last one taken.
 * `*rules` counts them, and is the last one's id. Gives the reason for stopping. */
EXPORT int pk_enumerated_read(Builder *builder, const uint8_t *text, int64_t length, int64_t *offset,
                              int64_t *rules) {
    LineReader reader = {.scanner = {.at = text + *offset, .end = text + length}, .builder = builder};
    int reason = NONE;
    while (reason == NONE) {
        begin_pack(builder);
        if ((reason = read_line(&reader)) != NONE) {
            drop_pack(builder);
        } else if (!end_pack_of_one(&reader, *rules + 1)) {
            reason = CLAUSE_DECLINED;
        } else {
            ++*rules;
            *offset = reader.scanner.at - text;
            if (pk_is_full(builder)) reason = CLAUSES_FULL;
        }
    }
    free_scanner(&reader.scanner);
    return reason;
}

/* Likewise, but copy the facts to `lines`, each with a line feed, and set `*filled` to their
 * length. `lines` has room for twice the text. */
EXPORT int pk_enumerated_lines(const uint8_t *text, int64_t length, int64_t *offset, uint8_t *lines,
                               int64_t *filled) {
    LineReader reader = {.scanner = {.at = text + *offset, .end = text + length}};
    int reason;
    for (*filled = 0; (reason = read_line(&reader)) == NONE; *offset = reader.scanner.at - text) {
        memcpy(lines + *filled, reader.start, (size_t)(reader.scanner.at - reader.start));
        *filled += reader.scanner.at - reader.start;
        lines[(*filled)++] = '\n';
    }
    free_scanner(&reader.scanner);
    return reason;
}
