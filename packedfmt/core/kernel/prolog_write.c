/* Packs without features as packed text, byte for byte as text/packed.py writes them. */
#include "prolog_tokens.h"

#define PUT(out, literal) ((char *)memcpy(out, literal, sizeof literal - 1) + sizeof literal - 1)
#define NEXT_ITEM ",\n          "

/* More than a pack, a context, a constraint and a score or note take, without their strings. */
enum { PACK_BYTES = 128, CONTEXT_BYTES = 128, CONSTRAINT_BYTES = 64, REMARK_BYTES = 32 };

/* Shared. The packs from `next` to `end` are yet to be written. Each id ends in a line feed.
 * `records` is NULL, or has their scores and notes, each pack's with RECORD_END. */
typedef struct {
    int64_t next, end;
    const uint8_t *ids;
    int64_t ids_length, ids_used;
    const uint8_t *records;
    int64_t records_used;
} PacksToWrite;

typedef struct {
    const Batch *batch;
    int32_t contexts;
    const int32_t *links;
    Name *names;
    int32_t *first_dependent, *next_dependent;
} PackWriter;

static Name name_of(uint32_t number) {
    Name name = {"A", 2};
    for (uint32_t rest = number; rest > 9; rest /= 10) name.length++;
    for (int i = name.length - 1; i; i--, number /= 10) name.text[i] = (char)('0' + number % 10);
    return name;
}

static inline char *put_context(char *out, const PackWriter *writer, int32_t context) {
    memcpy(out, writer->names + context, sizeof(Name));
    return out + writer->names[context].length;
}

static char *put_dependents(char *out, const PackWriter *writer, int side, int32_t parent, int obligatory) {
    const char *opened = out = PUT(out, ",[");
    for (int32_t c = writer->first_dependent[parent]; c != NONE; c = writer->next_dependent[c]) {
        if ((writer->links[2 * c + side] & 1) != obligatory) continue;
        if (out != opened) *out++ = ',';
        out = put_context(out, writer, c);
    }
    return PUT(out, "]");
}

static inline int32_t parent_of(const PackWriter *writer, int side, int32_t context) {
    return context - (writer->links[2 * context + side] >> 1);
}

/* List each context's dependents in ascending order. The top, or NONE. */
static int32_t link_dependents(PackWriter *writer, int side) {
    int32_t top = NONE;
    for (int32_t c = 0; c < writer->contexts; c++) writer->first_dependent[c] = NONE;
    for (int32_t c = writer->contexts - 1; c >= 0; c--) {
        int32_t parent = parent_of(writer, side, c);
        if (parent != c) {
            writer->next_dependent[c] = writer->first_dependent[parent];
            writer->first_dependent[parent] = c;
        } else if (writer->links[2 * c + side]) {
            top = c;
        }
    }
    return top;
}

/* A statement for every context, leaves too, from the top down. */
static char *put_statements(char *out, const PackWriter *writer, int side, int32_t top) {
    for (int32_t c = top;; out = PUT(out, NEXT_ITEM)) {
        out = put_context(PUT(out, "dep("), writer, c);
        out = put_dependents(put_dependents(out, writer, side, c, 0), writer, side, c, 1);
        *out++ = ')';
        if (writer->first_dependent[c] != NONE) {
            c = writer->first_dependent[c];
            continue;
        }
        while (c != top && writer->next_dependent[c] == NONE) c = parent_of(writer, side, c);
        if (c == top) return out;
        c = writer->next_dependent[c];
    }
}

static char *put_side(char *out, PackWriter *writer, int side, int32_t first, int32_t end) {
    int32_t top = link_dependents(writer, side);
    if (top == NONE) return PUT(out, "[],[]");
    out = put_statements(PUT(out, "["), writer, side, top);
    out = PUT(out, "],\n         [");
    for (int32_t i = first; i < end; i++) {
        Constraint c = writer->batch->constraints[i];
        if (i > first) out = PUT(out, NEXT_ITEM);
        out = put_context(PUT(out, "cf("), writer, c.label);
        out = put_atom(PUT(out, ","), writer->batch, c.relation);
        out = put_context(PUT(out, "("), writer, c.subject);
        *out++ = ',';
        out = c.value < 0 ? put_atom(out, writer->batch, ~c.value) : put_context(out, writer, c.value);
        out = PUT(out, "))");
    }
    return PUT(out, "]");
}

static char *put_roots(char *out, const PackWriter *writer, const uint8_t *listed) {
    const char *start = out;
    for (int32_t c = 0; c < writer->contexts; c++)
        if (listed[c]) out = put_context(out == start ? PUT(out, "roots([") : PUT(out, ","), writer, c);
    return out == start ? out : PUT(out, "])");
}

static const uint8_t *next_mark(const uint8_t *at) {
    while (*at < RECORD_END) at++;
    return at;
}

static char *put_remarks(char *out, const uint8_t *record) {
    const uint8_t *name = record, *value = record;
    while (*value == SCORE_MARK || *value == NOTE_MARK) value = next_mark(value + 1);
    while (*name == SCORE_MARK || *name == NOTE_MARK) {
        int is_score = *name++ == SCORE_MARK;
        const uint8_t *name_end = next_mark(name), *value_end = next_mark(++value);
        out = is_score ? PUT(out, "  " COMMENT_MARK " score(") : PUT(out, "  " COMMENT_MARK " note(");
        out = put_quoted(out, name, name_end - name);
        *out++ = ',';
        if (is_score && after_number(value, value_end) == value_end)
            out = (char *)memcpy(out, value, (size_t)(value_end - value)) + (value_end - value);
        else
            out = put_quoted(out, value, value_end - value);
        out = PUT(out, ").\n");
        name = name_end;
        value = value_end;
    }
    return out;
}

static int64_t most_bytes(const Batch *batch, const Start *start, int64_t id_length) {
    int64_t strings = id_length;
    for (int32_t i = start->source; i < start[1].source; i++) {
        Constraint c = batch->constraints[i];
        strings += symbol_length(batch, c.relation) + (c.value < 0 ? symbol_length(batch, ~c.value) : 0);
    }
    return PACK_BYTES + CONTEXT_BYTES * (int64_t)(start[1].contexts - start->contexts) +
           CONSTRAINT_BYTES * (int64_t)(start[1].source - start->source) + 5 * strings;
}

/* Write packs of a valid batch while they are sure to fit. How many bytes, or NO_MEMORY. */
EXPORT int64_t pk_prolog_write(const Batch *batch, PacksToWrite *packs, char *text, int64_t room) {
    Scratch memory = {0};
    char *out = text;
    for (; packs->next < packs->end; packs->next++) {
        const Start *start = batch->starts + packs->next;
        const uint8_t *id = packs->ids + packs->ids_used;
        const uint8_t *id_end = memchr(id, '\n', (size_t)(packs->ids_length - packs->ids_used));
        const uint8_t *record = packs->records ? packs->records + packs->records_used : NULL;
        int64_t length = 0, marks = 0;
        while (record && record[length] != RECORD_END) marks += record[length++] == VALUE_MARK;
        if (!id_end || most_bytes(batch, start, id_end - id + length) + REMARK_BYTES * marks > room - (out - text))
            break;

        int32_t contexts = start[1].contexts - start->contexts;
        int32_t *lists = reserve(&memory, (2 * sizeof *lists + sizeof(Name)) * (size_t)contexts);
        if (!lists) return NO_MEMORY;
        PackWriter writer = {batch, contexts, batch->links + 2 * (size_t)start->contexts,
                             (Name *)(lists + 2 * (size_t)contexts), lists, lists + contexts};
        for (int32_t c = 0; c < contexts; c++) writer.names[c] = name_of(batch->numbers[start->contexts + c]);

        out = put_quoted(PUT(out, "packed_rule("), id, id_end - id);
        out = PUT(out, ",\n");
        if (record) out = put_remarks(out, record);
        out = put_side(PUT(out, "  source("), &writer, SOURCE, start->source, start->target);
        out = put_side(PUT(out, "),\n  target("), &writer, TARGET, start->target, start[1].source);
        out = put_roots(PUT(out, "),\n  ["), &writer, batch->listed + start->contexts);
        out = PUT(out, "]).\n");
        packs->ids_used += id_end - id + 1;
        packs->records_used += length + 1;
    }
    free(memory.data);
    return out - text;
}
