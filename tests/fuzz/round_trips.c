/* What is done with a batch that a parser has accepted. */
#include "fuzz.h"

#include "cursor.c"
#include "encode.c"
#include "prolog_write.c"

enum { LISTED_RULES = 48, PRINTED_RULES = 6, SMALL_SIZE = 2 };
#define ANY_SIZE ((int64_t)1 << 62)

const uint8_t *pk_view_ids(const Builder *, int64_t *length);

typedef struct { uint8_t *data; int64_t length; } Bytes;
typedef struct { Batch batch; Bytes ids; } Packs;

static int are_equal(Bytes a, Bytes b) {
    return a.length == b.length && !memcmp(a.data, b.data, (size_t)a.length);
}

static Packs taken_from(Builder *builder) {
    Batch b;
    pk_view_batch(builder, &b);
    size_t contexts = (size_t)b.starts[b.packs].contexts, constraints = (size_t)b.starts[b.packs].source;
    b.starts = exact_copy(b.starts, (size_t)(b.packs + 1) * sizeof(Start));
    b.numbers = exact_copy(b.numbers, 4 * contexts);
    b.links = exact_copy(b.links, 8 * contexts);
    b.listed = exact_copy(b.listed, contexts);
    b.constraints = exact_copy(b.constraints, constraints * sizeof(Constraint));
    b.symbols = exact_copy(b.symbols, (size_t)b.symbol_starts[b.symbol_count]);
    b.symbol_starts = exact_copy(b.symbol_starts, 8 * (size_t)(b.symbol_count + 1));
    Packs packs = {.batch = b};
    const uint8_t *ids = pk_view_ids(builder, &packs.ids.length);
    packs.ids.data = exact_copy(ids, (size_t)packs.ids.length);
    pk_clear_builder(builder);
    return packs;
}

static void append(Bytes *whole, const void *piece, int64_t length) {
    whole->data = realloc(whole->data, (size_t)(whole->length + length));
    memcpy(whole->data + whole->length, piece, (size_t)length);
    whole->length += length;
}

static Bytes finished(Bytes whole) {
    Bytes copy = {exact_copy(whole.data, (size_t)whole.length), whole.length};
    free(whole.data);
    return copy;
}

/* Each writer is given the least room that it asks for. */

static Bytes wire_of(Packs packs) {
    int64_t *id_starts = allocate(8 * (size_t)(packs.batch.packs + 1)), room, length;
    pk_split(packs.ids.data, packs.ids.length, id_starts);
    Bytes whole = {0};
    for (int64_t i = 0; i < packs.batch.packs; i++) {
        assert(pk_wire_write(&packs.batch, packs.ids.data, id_starts, NULL, NULL, i, i + 1, 1, NULL, 0, &room) == 0);
        uint8_t *out = allocate((size_t)room);
        assert(pk_wire_write(&packs.batch, packs.ids.data, id_starts, NULL, NULL, i, i + 1, 1, out, room, &length) == 1);
        append(&whole, out, length);
    }
    return finished(whole);
}

static Bytes text_of(Packs packs) {
    uint8_t *ids = exact_copy(packs.ids.data, (size_t)packs.ids.length);
    for (int64_t i = 0; i < packs.ids.length; i++) ids[i] = ids[i] == 0xFF ? '\n' : ids[i];
    Bytes whole = {0};
    for (PacksToWrite left = {0, packs.batch.packs, ids, packs.ids.length, 0, NULL, 0}; left.next < left.end;) {
        int64_t id_length = next_line(ids, left.ids_length, left.ids_used) - left.ids_used - 1;
        int64_t room = most_bytes(&packs.batch, packs.batch.starts + left.next, id_length);
        char *out = allocate((size_t)room);
        int64_t length = pk_prolog_write(&packs.batch, &left, out, room);
        assert(length > 0);
        append(&whole, out, length);
    }
    return finished(whole);
}

static Bytes first_lines(const Batch *batch) {
    Cursor *cursor = pk_open(batch, ANY_SIZE, 0, 0, NULL);
    Bytes whole = {0};
    Filled filled;
    for (int64_t room, i = 0; i < PRINTED_RULES && (room = pk_text(cursor, NULL, 0, 1, &filled)); i++) {
        char *out = allocate((size_t)room);
        assert(pk_text(cursor, out, room, 1, &filled) == 0 && filled.rules == 1);
        append(&whole, out, filled.bytes);
    }
    pk_close(cursor);
    return finished(whole);
}

/* The counter and the unpacker agree, as far as the rules are listed. */
static void check_counts(const Batch *batch, const int64_t *widths, int64_t max_size) {
    uint64_t *counts = allocate(8 * (size_t)batch->packs);
    assert(pk_count(batch, max_size, counts) == 0);
    for (int64_t pack = 0; pack < batch->packs; pack++) {
        Batch up_to = *batch;
        up_to.packs = pack + 1;
        Cursor *cursor = pk_open(&up_to, max_size, pack, 0, NULL);
        int64_t room = LISTED_RULES * widths[pack];
        uint32_t roots[LISTED_RULES];
        Filled filled;
        assert(pk_masks(cursor, allocate((size_t)room), room, roots, LISTED_RULES, &filled) == 0);
        assert((uint64_t)filled.rules == (counts[pack] < LISTED_RULES ? counts[pack] : LISTED_RULES));
        pk_close(cursor);
    }
}

/* So do the two counters. */
static void check_counts_by_size(const Batch *batch) {
    uint64_t *counts = allocate(8 * (size_t)batch->packs), *expected = allocate(8 * (size_t)batch->packs);
    uint64_t by_size[64] = {0}, small = 0;
    if (pk_count_sizes(batch, counts, by_size) == NONE) return;
    assert(pk_count(batch, ANY_SIZE, expected) == 0 && !memcmp(counts, expected, 8 * (size_t)batch->packs));
    assert(pk_count(batch, SMALL_SIZE, expected) == 0);
    for (int64_t pack = 0; pack < batch->packs; pack++) small += expected[pack];
    assert(small == by_size[0] + by_size[1]);
}

static void split_constraints(const Batch *batch) {
    size_t n = (size_t)batch->starts[batch->packs].source;
    SplitConstraints split = {.keys = allocate(8 * n), .uses = allocate(4 * n), .key_of = allocate(4 * n),
                              .labels = allocate(4 * n), .nodes = allocate(8 * n)};
    assert(pk_split_constraints(batch, &split, 0) == 0);
}

/* A line may be declined, for an escape. Those before it come back as they were. */
static void check_lines(Builder *builder, const Batch *batch) {
    Bytes lines = first_lines(batch);
    int64_t offset = 0, rules = 0;
    check_packing(lines.data, lines.length);
    pk_enumerated_read(builder, lines.data, lines.length, &offset, &rules);
    Packs again = taken_from(builder);
    if (rules) assert(are_equal(first_lines(&again.batch), (Bytes){lines.data, offset + 1}));
}

void check_batch(const Batch *batch, const uint8_t *ids, int64_t ids_length) {
    Packs packs = {*batch, {exact_copy(ids, (size_t)ids_length), ids_length}};
    int64_t *widths = allocate(8 * (size_t)batch->packs), offset = 0;
    assert(pk_validate(batch, widths) == NONE);
    check_counts(batch, widths, ANY_SIZE);
    check_counts(batch, widths, SMALL_SIZE);
    check_counts_by_size(batch);
    split_constraints(batch);

    Builder *builder = new_builder(0);
    check_lines(builder, batch);
    Bytes wire = wire_of(packs), text = text_of(packs);
    assert(pk_wire_read(builder, wire.data, wire.length, &offset) == WIRE_DONE);
    assert(are_equal(text_of(taken_from(builder)), text));
    offset = 0;
    assert(pk_prolog_read(builder, text.data, text.length, &offset) == CLAUSE_UNFINISHED);
    assert(are_equal(wire_of(taken_from(builder)), wire));
    assert(pk_change_symbols(builder, batch->symbols, batch->symbol_starts, batch->symbol_count) == 0);
    assert(pk_copy_packs(builder, batch, 0, packs.ids.data, NULL) == batch->packs);
    assert(are_equal(wire_of(taken_from(builder)), wire));
    pk_free_builder(builder);
}

int64_t check_built(Builder *builder) {
    Packs packs = taken_from(builder);
    if (packs.batch.packs) check_batch(&packs.batch, packs.ids.data, packs.ids.length);
    return packs.batch.packs;
}
