/* A batch's packs as PackedRule messages, byte for byte as protobuf writes their normal form.
 *
 * A message's length stands before it, so each pack is written from its end backwards.
 */
#include "kernel.h"
#include "wire.h"

/* The most bytes of a tag with a number or a length, and of a string that is copied whole. */
enum { FIELD_BYTES = 6, SHORT_STRING = 16 };

static inline uint8_t *put_varint(uint8_t *at, uint32_t value) {
    if (value < 0x80) {
        *--at = (uint8_t)value;
        return at;
    }
    int length = 2 + (value >= 1u << 14) + (value >= 1u << 21) + (value >= 1u << 28);
    at -= length;
    for (int i = 0; i < length; i++) at[i] = (uint8_t)(value >> 7 * i | 0x80);
    at[length - 1] &= 0x7F;
    return at;
}

static inline uint8_t *put_field(uint8_t *at, uint8_t tag, uint32_t value) {
    at = put_varint(at, value);
    *--at = tag;
    return at;
}

/* Make a field of the bytes from `at` to `end`. */
static inline uint8_t *enclose(uint8_t *at, uint8_t tag, const uint8_t *end) {
    return put_field(at, tag, (uint32_t)(end - at));
}

static inline uint8_t *enclose_any(uint8_t *at, uint8_t tag, const uint8_t *end) {
    return at == end ? at : enclose(at, tag, end);
}

static inline uint8_t *put_string(uint8_t *at, const uint8_t *table, const int64_t *start) {
    int64_t end = start[1] - 1, length = end - start[0];
    /* A copy of fixed length is quicker, and what it spills is overwritten next. */
    if (length <= SHORT_STRING && end >= SHORT_STRING)
        memcpy(at - SHORT_STRING, table + end - SHORT_STRING, SHORT_STRING);
    else
        memcpy(at - length, table + start[0], (size_t)length);
    return at - length;
}

static uint8_t *put_constraints(uint8_t *at, const Batch *batch, const uint32_t *numbers,
                                int32_t first, int32_t end) {
    const uint8_t *symbols = batch->symbols;
    const int64_t *starts = batch->symbol_starts;
    const Constraint *constraints = batch->constraints;
    while (end > first) {
        Constraint c = constraints[--end];
        uint32_t label = numbers[c.label], subject = numbers[c.subject];
        const uint8_t *after = at;
        if (c.value < 0)
            at = enclose(put_string(at, symbols, starts + ~c.value), CONSTRAINT_ATOM, at);
        else
            at = put_field(at, CONSTRAINT_NODE, numbers[c.value]);
        if (subject) at = put_field(at, CONSTRAINT_SUBJECT, subject);
        at = enclose_any(put_string(at, symbols, starts + c.relation), CONSTRAINT_RELATION, at);
        if (label) at = put_field(at, CONSTRAINT_LABEL, label);
        at = enclose(at, SIDE_CONSTRAINT, after);
    }
    return at;
}

/* `links` has the side's link at every other place, and `lists` room for three numbers a context. */
static uint8_t *put_statements(uint8_t *at, const uint32_t *numbers, const int32_t *links,
                               int32_t contexts, int32_t *lists) {
    /* Each context's optional and obligatory dependents, as linked lists from the highest down. */
    int32_t *highest = lists, *lower = lists + 2 * (size_t)contexts;
    for (int32_t c = 0; c < 2 * contexts; c++) highest[c] = NONE;
    for (int32_t c = 0; c < contexts; c++) {
        int32_t link = links[2 * c];
        if (link == 0 || link == 1) continue;
        int32_t list = 2 * c - link + 2 * (link & 1);
        lower[c] = highest[list];
        highest[list] = c;
    }
    for (int32_t c = contexts - 1; c >= 0; c--) {
        const uint8_t *after = at;
        for (int obligatory = 1; obligatory >= 0; obligatory--) {
            const uint8_t *end = at;
            for (int32_t d = highest[2 * c + obligatory]; d != NONE; d = lower[d])
                at = put_varint(at, numbers[d]);
            at = enclose_any(at, obligatory ? STATEMENT_OBLIGATORIES : STATEMENT_OPTIONALS, end);
        }
        if (at == after && links[2 * c] != 1) continue; /* Only the top is stated if a leaf. */
        if (numbers[c]) at = put_field(at, STATEMENT_PARENT, numbers[c]);
        at = enclose(at, SIDE_STATEMENT, after);
    }
    return at;
}

/* All of a pack but its id. */
static uint8_t *put_pack(uint8_t *at, const Batch *batch, const Start *start, int32_t *lists) {
    int32_t contexts = start[1].contexts - start->contexts;
    int32_t edges[3] = {start->source, start->target, start[1].source};
    const uint32_t *numbers = batch->numbers + start->contexts;
    const uint8_t *end = at;
    for (int32_t c = contexts - 1; c >= 0; c--)
        if (batch->listed[start->contexts + c]) at = put_varint(at, numbers[c]);
    at = enclose_any(at, PACK_ROOTS, end);
    for (int side = TARGET; side >= SOURCE; side--) {
        const int32_t *links = batch->links + 2 * (size_t)start->contexts + side;
        end = at;
        at = put_constraints(at, batch, numbers, edges[side], edges[side + 1]);
        at = put_statements(at, numbers, links, contexts, lists);
        at = enclose_any(at, side == SOURCE ? PACK_SOURCE : PACK_TARGET, end);
    }
    return at;
}

/* Make a field of the text before `*end`, which starts after a mark. `*end` moves to the mark. */
static uint8_t *put_marked(uint8_t *at, uint8_t tag, const uint8_t **end) {
    const uint8_t *after = at;
    while (*--*end < SCORE_MARK) *--at = **end;
    return enclose_any(at, tag, after);
}

/* The scores and notes of a record, which is not empty. */
static uint8_t *put_remarks(uint8_t *at, const uint8_t *record, int64_t length) {
    const uint8_t *name = memchr(record, VALUE_MARK, (size_t)length), *value = record + length;
    while (name > record) {
        const uint8_t *after = at;
        at = put_marked(put_marked(at, REMARK_VALUE, &value), REMARK_NAME, &name);
        at = enclose(at, *name == SCORE_MARK ? PACK_SCORE : PACK_NOTE, after);
    }
    return at;
}

/* No less than a pack takes, without its id's own bytes and its remarks. */
static int64_t room_for(const Batch *batch, const Start *start) {
    int64_t contexts = start[1].contexts - start->contexts;
    int64_t constraints = start[1].source - start->source;
    /* A context is a root, and on each side a dependent and a statement of four fields. */
    int64_t room = SHORT_STRING + FIELD_BYTES * (5 + 11 * contexts + 5 * constraints);
    for (int32_t i = start->source; i < start[1].source; i++) {
        const Constraint *c = batch->constraints + i;
        room += symbol_length(batch, c->relation);
        if (c->value < 0) room += symbol_length(batch, ~c->value);
    }
    return room;
}

/* Write the packs from `first` up to `stop`, as many as are sure to fit, each as a field of a
 * PackBatch if `as_fields`. They are valid and use no feature, and `ids` is a table like that of
 * the symbols. `remarks` is NULL, or has the packs' records end to end. Returns how many, with
 * where each ends in `ends`, or NO_MEMORY. If that is 0, `ends[0]` is the capacity that the first
 * needs. */
EXPORT int64_t pk_wire_write(const Batch *batch, const uint8_t *ids, const int64_t *id_starts,
                             const uint8_t *remarks, const int64_t *remark_starts,
                             int64_t first, int64_t stop, int as_fields, uint8_t *out,
                             int64_t capacity, int64_t *ends) {
    Scratch lists = {0};
    int64_t pack = first, used = 0;
    for (; pack < stop; pack++) {
        const Start *start = batch->starts + pack;
        int64_t room = room_for(batch, start) + id_starts[pack + 1] - id_starts[pack];
        int64_t record = remarks ? remark_starts[pack + 1] - remark_starts[pack] : 0;
        /* A remark has two marks here, and three tags and lengths there. */
        room += record + record / 2 * 3 * FIELD_BYTES;
        if (room > capacity - used) {
            if (pack == first) ends[0] = room;
            break;
        }
        if (!reserve(&lists, 3 * sizeof(int32_t) * (size_t)(start[1].contexts - start->contexts)))
            return NO_MEMORY;
        uint8_t *end = out + used + room, *at = end;
        if (record) at = put_remarks(at, remarks + remark_starts[pack], record);
        at = put_pack(at, batch, start, lists.data);
        at = enclose_any(put_string(at, ids, id_starts + pack), PACK_ID, at);
        if (as_fields) at = enclose(at, BATCH_PACK, end);
        memmove(out + used, at, (size_t)(end - at));
        ends[pack - first] = used += end - at;
    }
    free(lists.data);
    return pack - first;
}
