/* `packed_rule/4` facts (spec/text.md section 5.2) into a batch. text/pack_term.py is the reference,
 * and reads whatever is declined here: faults, features, and Prolog's rarer syntax. */
#include "builder.h"
#include "prolog_tokens.h"

enum { FEWEST_SLOTS = 256, MOST_SLOTS = 1 << 20, LONGEST_VARIABLE = 64, MOST_DIGITS = 10 };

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

static int read_fact(PackReader *reader) {
    Scanner *scanner = &reader->scanner;
    Token id;
    if (!scan_functor(scanner, "packed_rule") || !scan_constant(scanner, &id)) return 0;
    set_id(reader->builder, id.text, id.length);
    return scan_mark(scanner, ',') && read_side(reader, SOURCE) && read_side(reader, TARGET) &&
           read_properties(reader) && scan_fact_end(scanner);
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
            return end_pack(reader->builder) ? NONE : CLAUSE_DECLINED;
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
