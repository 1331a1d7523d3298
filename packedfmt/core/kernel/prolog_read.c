/* `packed_rule/4` facts (spec/text.md section 5.2) into a batch. text/pack_term.py is the reference,
 * and reads whatever is declined here: faults, features, and Prolog's rarer syntax. */
#include "builder.h"
#include "prolog_tokens.h"

enum { FEWEST_SLOTS = 256, MOST_SLOTS = 1 << 20, LONGEST_VARIABLE = 64, MOST_DIGITS = 10 };
/* A longer list of names is declined, as each is compared with those before it. */
enum { LONGEST_LAYOUT = 1 << 12 };

/* A free slot has length 0. */
typedef struct { const uint8_t *name; uint32_t length, context; } VariableSlot;

typedef struct {
    Scanner scanner;
    Builder *builder;
    /* With no slots, each variable must be `A` and its number. Otherwise they are numbered by first
     * appearance, which is right only if one is not `A` and digits (spec/text.md section 5.3). */
    VariableSlot *slots;
    uint32_t slot_count, variables;
    int needs_slots, is_renamed;
    Scratch memory;
} PackReader;

static int read_renamed(PackReader *reader, uint32_t *context) {
    Token name;
    if (!scan_variable(&reader->scanner, &name) || name.length > LONGEST_VARIABLE) return 0;
    if (name.length == 1 && name.text[0] == '_') {
        *context = reader->variables++;
        return 1;
    }
    uint64_t at = mixed(reader->builder, string_key(reader->builder, name.text, name.length));
    VariableSlot *slot;
    while ((slot = reader->slots + (at++ & (reader->slot_count - 1)))->length) {
        size_t same = 0;
        if (slot->length != name.length) continue;
        while (same < name.length && slot->name[same] == name.text[same]) same++;
        if (same < name.length) continue;
        *context = slot->context;
        return 1;
    }
    if ((reader->needs_slots = 2 * reader->variables >= reader->slot_count)) return 0;
    size_t digits = 0;
    while (1 + digits < name.length && is_digit(name.text[1 + digits])) digits++;
    reader->is_renamed |= name.text[0] != 'A' || !digits || 1 + digits < name.length;
    *slot = (VariableSlot){name.text, (uint32_t)name.length, *context = reader->variables++};
    return 1;
}

static inline int read_context(PackReader *reader, uint32_t *context) {
    if (reader->slot_count) return read_renamed(reader, context);
    Scanner *scanner = &reader->scanner;
    uint8_t first = next_byte(scanner);
    if (!starts_variable(first)) return 0;
    const uint8_t *digits = scanner->at + 1, *at = digits, *end = scanner->end;
    uint64_t number = 0;
    while (at < end && is_digit(*at)) number = 10 * number + (uint64_t)(*at++ - '0');
    scanner->at = at;
    if (at == end) return 0;
    if (first != 'A' || at == digits || at - digits > MOST_DIGITS || number > UINT32_MAX ||
        (*digits == '0' && at - digits > 1) || byte_classes[*at] & WORD_BYTE) {
        reader->needs_slots = 1;
        return 0;
    }
    *context = (uint32_t)number;
    return 1;
}

static int read_dependents(PackReader *reader, int side, uint32_t parent, int obligatory) {
    Scanner *scanner = &reader->scanner;
    uint32_t dependent;
    if (!scan_mark(scanner, ',') || !scan_mark(scanner, '[')) return 0;
    if (scan_mark(scanner, ']')) return 1;
    do {
        if (!read_context(reader, &dependent)) return 0;
        add_dependent(reader->builder, side, parent, dependent, obligatory);
    } while (scan_mark(scanner, ','));
    return scan_mark(scanner, ']');
}

static int read_statement(PackReader *reader, int side) {
    uint32_t parent;
    if (!scan_functor(&reader->scanner, "dep") || !read_context(reader, &parent)) return 0;
    add_statement(reader->builder, side, parent);
    return read_dependents(reader, side, parent, 0) && read_dependents(reader, side, parent, 1) &&
           scan_mark(&reader->scanner, ')');
}

static int read_constraint(PackReader *reader, int side) {
    Scanner *scanner = &reader->scanner;
    Builder *builder = reader->builder;
    uint32_t label, subject, node;
    Token atom;
    if (!scan_functor(scanner, "cf") || !read_context(reader, &label) || !scan_mark(scanner, ',') ||
        !scan_name(scanner, &atom) || !scan_adjacent(scanner, '('))
        return 0;
    int32_t relation = intern(builder, atom.text, atom.length);
    if (!read_context(reader, &subject) || !scan_mark(scanner, ',')) return 0;
    if (starts_variable(next_byte(scanner))) {
        if (!read_context(reader, &node)) return 0;
        add_edge(builder, side, label, relation, subject, node);
    } else {
        if (!scan_constant(scanner, &atom)) return 0;
        add_feature(builder, side, label, relation, subject, intern(builder, atom.text, atom.length));
    }
    return scan_mark(scanner, ')') && scan_mark(scanner, ')');
}

static int read_root(PackReader *reader, int unused_side) {
    uint32_t root;
    (void)unused_side;
    if (!read_context(reader, &root)) return 0;
    add_root(reader->builder, root);
    return 1;
}

static inline int read_list(PackReader *reader, int (*read_item)(PackReader *, int), int side) {
    Scanner *scanner = &reader->scanner;
    if (!scan_mark(scanner, '[')) return 0;
    if (scan_mark(scanner, ']')) return 1;
    do if (!read_item(reader, side) || reader->builder->faulty) return 0;
    while (scan_mark(scanner, ','));
    return scan_mark(scanner, ']');
}

static int read_side(PackReader *reader, int side) {
    Scanner *scanner = &reader->scanner;
    return scan_functor(scanner, side == SOURCE ? "source" : "target") &&
           read_list(reader, read_statement, side) && scan_mark(scanner, ',') &&
           read_list(reader, read_constraint, side) && scan_mark(scanner, ')') &&
           scan_mark(scanner, ',');
}

static int read_properties(PackReader *reader) {
    Scanner *scanner = &reader->scanner;
    if (!scan_mark(scanner, '[')) return 0;
    if (scan_mark(scanner, ']')) return 1;
    return scan_functor(scanner, "roots") && read_list(reader, read_root, SOURCE) &&
           scan_mark(scanner, ')') && scan_mark(scanner, ']');
}

static int scan_literal(Scanner *scanner, const char *text) {
    if (!starts_with(scanner->at, scanner->end, text)) return 0;
    scanner->at += strlen(text);
    return 1;
}

/* A name or a value in a marked comment, with no blank before it. */
static int scan_string(Scanner *scanner, int is_score, Token *string) {
    const uint8_t *start = scanner->at, *end = scanner->end;
    if (start == end) return 0;
    if (!is_score && *start == '\'') return scan_name(scanner, string) && is_utf8(string->text, string->length);
    int is_word = !is_score && (uint8_t)(*start - 'a') < 26;
    scanner->at = is_word ? after_run(start, end, WORD_BYTE) : after_number(start, end);
    *string = (Token){start, (size_t)(scanner->at - start)};
    return string->length > 0;
}

/* Whether the names so far lack this one, and have no note if it is a score's. */
static int fits_layout(const Builder *builder, uint8_t mark, Token name) {
    const uint8_t *layout = builder->record.items;
    size_t length = builder->record.count;
    if (length > LONGEST_LAYOUT) return 0;
    for (size_t start = 0, end = 0; start < length; start = end) {
        while (++end < length && layout[end] < SCORE_MARK) continue;
        if (layout[start] > mark) return 0;
        if (layout[start] == mark && end - start - 1 == name.length &&
            !memcmp(layout + start + 1, name.text, name.length))
            return 0;
    }
    return 1;
}

static int add_to_record(Builder *builder, uint8_t mark, Token text) {
    if (builder->record.count + text.length >= MAX_REMARK_BYTES ||
        !HAS_ROOM(builder, builder->record, text.length + 1))
        return 0;
    builder->record.items[builder->record.count++] = mark;
    memcpy(builder->record.items + builder->record.count, text.text, text.length);
    builder->record.count += text.length;
    return 1;
}

/* Add the name of a score or note to the record, or else its value. `line` ends with the comment. */
static int read_remark(Scanner *line, Builder *builder, int wants_value) {
    Token text;
    int is_score = scan_literal(line, COMMENT_MARK " score(");
    uint8_t mark = is_score ? SCORE_MARK : NOTE_MARK;
    if (!(is_score || scan_literal(line, COMMENT_MARK " note(")) || !scan_string(line, 0, &text)) return 0;
    if (!wants_value) return fits_layout(builder, mark, text) && add_to_record(builder, mark, text);
    return scan_adjacent(line, ',') && scan_string(line, is_score, &text) &&
           add_to_record(builder, VALUE_MARK, text) && scan_literal(line, ").") && line->at == line->end;
}

/* The marked comments that follow the id, laid out as a writer does. A record has all names first. */
static int read_remarks(PackReader *reader) {
    Scanner *scanner = &reader->scanner;
    const uint8_t *start = scanner->at, *end = scanner->end;
    for (int wants_value = 0; wants_value < 2; wants_value++) {
        for (scanner->at = start;;) {
            const uint8_t *at = after_run(scanner->at, end, SPACE_BYTE), *line_end = at;
            if (!starts_with(at, end, COMMENT_MARK)) break;
            while (line_end < end && *line_end != '\n' && *line_end != '\r') line_end++;
            scanner->at = at;
            scanner->end = line_end;
            int is_read = line_end < end && read_remark(scanner, reader->builder, wants_value);
            scanner->at = line_end;
            scanner->end = end;
            if (!is_read) return 0;
        }
        if (!reader->builder->record.count) return 1;
    }
    return has_room_for_remarks(reader->builder, reader->builder->record.count);
}

static int read_fact(PackReader *reader) {
    Scanner *scanner = &reader->scanner;
    Token id;
    if (!scan_functor(scanner, "packed_rule") || !scan_constant(scanner, &id)) return 0;
    set_id(reader->builder, id.text, id.length);
    return scan_mark(scanner, ',') && read_remarks(reader) && read_side(reader, SOURCE) &&
           read_side(reader, TARGET) && read_properties(reader) && scan_fact_end(scanner);
}

static int keep_pack(Builder *builder) {
    if (!end_pack(builder)) return 0;
    if (builder->record.count) pk_add_remarks(builder, builder->record.items, (int64_t)builder->record.count);
    return 1;
}

static int add_slots(PackReader *reader) {
    reader->slot_count = reader->slot_count ? 8 * reader->slot_count : FEWEST_SLOTS;
    size_t size = reader->slot_count * sizeof *reader->slots;
    if (reader->slot_count > MOST_SLOTS || !(reader->slots = reserve(&reader->memory, size))) return 0;
    memset(reader->slots, 0, size);
    return 1;
}

/* Add the next pack to the batch and give NONE, or give the reason why not. */
static int read_pack(PackReader *reader) {
    const uint8_t *start = reader->scanner.at;
    reader->slot_count = 0;
    for (;;) {
        reader->scanner.at = start;
        reader->variables = 0;
        reader->needs_slots = reader->is_renamed = 0;
        begin_pack(reader->builder);
        int is_whole = read_fact(reader);
        if (is_whole && !reader->scanner.is_marked && (!reader->slot_count || reader->is_renamed))
            return keep_pack(reader->builder) ? NONE : CLAUSE_DECLINED;
        drop_pack(reader->builder);
        if (!reader->needs_slots) return is_whole ? CLAUSE_DECLINED : scan_failure(&reader->scanner);
        if (!add_slots(reader)) return CLAUSE_DECLINED;
    }
}

/* Read the facts of `text` from `*offset` on, and move that past the last one that was taken.
 * Gives the reason for stopping. The caller bounds the length of a clause. */
EXPORT int pk_prolog_read(Builder *builder, const uint8_t *text, int64_t length, int64_t *offset) {
    PackReader reader = {.scanner = {.at = text + *offset, .end = text + length}, .builder = builder};
    int reason;
    while ((reason = read_pack(&reader)) == NONE) {
        *offset = reader.scanner.at - text;
        if (pk_is_full(builder)) break;
    }
    free_scanner(&reader.scanner);
    free(reader.memory.data);
    return reason == NONE ? CLAUSES_FULL : reason;
}
