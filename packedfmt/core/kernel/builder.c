/* From a pack over contexts' numbers to a batch's columns. See builder.h. */
#include "builder.h"

enum { FIRST_SLOTS = 256, HAS_STATEMENT = 1, IS_DEPENDENT = 4 };

int grow_vector(Builder *builder, void *vector, size_t item_size, size_t more) {
    VECTOR(void) own;
    memcpy(&own, vector, sizeof own);
    own.room = own.count + own.count / 2 + more + 64;
    own.items = own.room <= SIZE_MAX / item_size ? realloc(own.items, own.room * item_size) : NULL;
    if (own.items) memcpy(vector, &own, sizeof own);
    else builder->faulty = 1;
    return own.items != NULL;
}

/* The `seed` keeps input from being made to collide in the table. No result depends on it. */
EXPORT Builder *pk_new_builder(const BatchLimits *limits, uint64_t seed) {
    Builder *builder = calloc(1, sizeof *builder);
    if (!builder) return NULL;
    builder->limits = *limits;
    builder->multiplier = 0xD6E8FEB86659FD93u ^ seed << 1;
    builder->slots = calloc(FIRST_SLOTS, sizeof *builder->slots);
    builder->slot_mask = FIRST_SLOTS - 1;
    if (!builder->slots || !HAS_ROOM(builder, builder->symbol_starts, 1) ||
        !HAS_ROOM(builder, builder->starts, 1)) {
        pk_free_builder(builder);
        return NULL;
    }
    builder->symbol_starts.items[builder->symbol_starts.count++] = 0;
    pk_clear_builder(builder);
    return builder;
}

EXPORT void pk_free_builder(Builder *b) {
    void *owned[] = {b->ids.items, b->symbols.items, b->listed.items, b->symbol_starts.items,
                     b->starts.items, b->numbers.items, b->links.items, b->constraints.items,
                     b->slots, b->copied.items, b->raw[SOURCE].items, b->raw[TARGET].items,
                     b->raw_links.items, b->roots.items, b->sorted.items,
                     b->seen.items, b->id.items, b->record.items, b->remarks.items, b};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) free(owned[i]);
}

EXPORT void pk_clear_builder(Builder *b) {
    keep_symbols(b, 0);
    b->ids.count = b->listed.count = b->numbers.count = b->links.count = b->constraints.count = 0;
    b->longest_symbol = 0;
    b->extra_items = 0;
    b->remarks.count = b->remarked = 0;
    b->starts.items[0] = (Start){0, 0, 0};
    b->starts.count = 1;
    begin_pack(b);
}

EXPORT void pk_view_batch(Builder *b, Batch *batch) {
    *batch = (Batch){(int64_t)b->starts.count - 1, (int64_t)b->symbol_starts.count - 1,
                     b->starts.items, b->numbers.items, b->links.items, b->listed.items,
                     b->constraints.items, b->symbols.items, b->symbol_starts.items, NULL, NULL};
}

EXPORT const uint8_t *pk_view_ids(const Builder *builder, int64_t *length) {
    *length = (int64_t)builder->ids.count;
    return builder->ids.items;
}

EXPORT const uint8_t *pk_view_remarks(const Builder *builder, int64_t *length) {
    *length = (int64_t)builder->remarks.count;
    return builder->remarks.items;
}

EXPORT int64_t pk_packs_built(const Builder *builder) { return (int64_t)builder->starts.count - 1; }

EXPORT int pk_is_full(const Builder *b) {
    return (int64_t)(b->numbers.count + b->constraints.count) + b->extra_items >= b->limits.items ||
           (int64_t)(b->symbols.count + b->ids.count) >= b->limits.bytes ||
           (int64_t)b->remarks.count / REMARK_SHARE >= b->limits.bytes ||
           pk_packs_built(b) >= b->limits.packs;
}

EXPORT int pk_add_remarks(Builder *b, const uint8_t *record, int64_t length) {
    size_t blank = b->starts.count - 2 - b->remarked;
    if (!HAS_ROOM(b, b->remarks, blank + (size_t)length + 1)) return NO_MEMORY;
    uint8_t *out = memset(b->remarks.items + b->remarks.count, RECORD_END, blank);
    memcpy(out + blank, record, (size_t)length);
    out[blank + (size_t)length] = RECORD_END;
    b->remarks.count += blank + (size_t)length + 1;
    b->remarked += blank + 1;
    return pk_is_full(b);
}

void begin_pack(Builder *b) {
    b->raw[SOURCE].count = b->raw[TARGET].count = b->raw_links.count = 0;
    b->roots.count = b->id.count = b->record.count = 0;
    b->symbols_before = b->symbol_starts.count - 1;
    b->faulty = 0;
}

void drop_pack(Builder *builder) { keep_symbols(builder, builder->symbols_before); }

int has_control(const uint8_t *text, size_t length) {
    for (size_t at = 0; at < length; at++)
        if (text[at] < 0x20 || text[at] == 0x7F || (text[at] == 0xC2 && text[at + 1] < 0xA0)) return 1;
    return 0;
}

void set_id(Builder *b, const uint8_t *id, size_t length) {
    b->id.count = 0;
    if (length > MAX_STRING_BYTES || !is_utf8(id, length) || has_control(id, length)) b->faulty = 1;
    else if (length && HAS_ROOM(b, b->id, length)) memcpy(b->id.items, id, b->id.count = length);
}

void add_root(Builder *b, uint32_t context) {
    if (b->roots.count >= MAX_CONTEXTS) b->faulty = 1;
    else if (HAS_ROOM(b, b->roots, 1)) b->roots.items[b->roots.count++] = context;
}

/* Do `action` with `number` pointing to each mention of a context in the pack in hand. */
#define EACH_MENTION(b, action) do { \
        uint32_t *number; \
        for (int side = SOURCE; side <= TARGET; side++) { \
            RawConstraint *c = (b)->raw[side].items; \
            for (size_t left = (b)->raw[side].count; left--; c++) { \
                number = &c->label; action; \
                number = &c->subject; action; \
                if (c->relation >= 0) { number = &c->value; action; } \
            } \
        } \
        for (size_t i = 0; i < (b)->raw_links.count; i++) { \
            number = &(b)->raw_links.items[i].parent; action; \
            number = &(b)->raw_links.items[i].dependent; action; \
        } \
        for (size_t i = 0; i < (b)->roots.count; i++) { number = (b)->roots.items + i; action; } \
    } while (0)

static int ascending(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static uint32_t index_of(const uint32_t *numbers, size_t count, uint32_t number) {
    return (uint32_t)((const uint32_t *)bsearch(&number, numbers, count, 4, ascending) - numbers);
}

/* Whether the contexts are 0 to n - 1, each named in a tree, as they nearly always are. */
static int is_dense(Builder *b, size_t *count) {
    size_t links = b->raw_links.count, found = 0;
    uint32_t highest = 0;
    EACH_MENTION(b, highest = *number > highest ? *number : highest);
    if (highest >= links || !HAS_ROOM(b, b->seen, links)) return 0;
    memset(b->seen.items, 0, links * sizeof *b->seen.items);
    for (size_t i = 0; i < links; i++) found += !b->seen.items[b->raw_links.items[i].dependent]++;
    *count = found;
    return found == (size_t)highest + 1;
}

/* Put the pack's numbers after the batch's, and its indices in their place. Returns how many. */
static size_t number_contexts(Builder *b) {
    size_t count = 0, used = 0;
    if (is_dense(b, &count)) {
        if (!HAS_ROOM(b, b->numbers, count)) return 0;
        for (size_t i = 0; i < count; i++) b->numbers.items[b->numbers.count + i] = (uint32_t)i;
        return count;
    }
    size_t mentions =
        3 * (b->raw[SOURCE].count + b->raw[TARGET].count) + 2 * b->raw_links.count + b->roots.count;
    if (!HAS_ROOM(b, b->sorted, mentions)) return 0;
    uint32_t *sorted = b->sorted.items, recent[256];
    for (uint32_t i = 0; i < 256; i++) recent[i] = i + 1;
    /* Most repeats are dropped before the sort. */
    EACH_MENTION(b, if (recent[*number % 256] != *number) sorted[used++] = recent[*number % 256] = *number);
    qsort(sorted, used, sizeof *sorted, ascending);
    for (size_t i = count = 0; i < used; i++)
        if (!count || sorted[i] != sorted[count - 1]) sorted[count++] = sorted[i];
    if (!HAS_ROOM(b, b->numbers, count)) return 0;
    memcpy(b->numbers.items + b->numbers.count, sorted, count * sizeof *sorted);
    EACH_MENTION(b, *number = index_of(sorted, count, *number));
    return count;
}

/* 0 if a context has two statements or two parents, or is its own. */
static int fill_links(Builder *b, size_t contexts) {
    int32_t *links = b->links.items + b->links.count, *seen = b->seen.items;
    memset(links, 0, 2 * contexts * sizeof *links);
    memset(seen, 0, contexts * sizeof *seen);
    for (size_t i = 0; i < b->raw_links.count; i++) {
        RawLink raw = b->raw_links.items[i];
        int32_t *link = links + 2 * raw.dependent + raw.side;
        int role = (raw.kind == STATEMENT ? HAS_STATEMENT : IS_DEPENDENT) << raw.side;
        if (seen[raw.dependent] & role) return 0;
        seen[raw.dependent] |= role;
        if (raw.kind == STATEMENT) *link = *link ? *link : 1;
        else if (raw.dependent == raw.parent) return 0;
        else *link = 2 * ((int32_t)raw.dependent - (int32_t)raw.parent) + raw.kind;
    }
    return 1;
}

static int has_room_for(Builder *b, size_t id, size_t contexts, size_t constraints) {
    /* One more of each, so that no array is NULL. */
    return HAS_ROOM(b, b->ids, id + 1) && HAS_ROOM(b, b->starts, 1) &&
           HAS_ROOM(b, b->numbers, contexts) && HAS_ROOM(b, b->links, 2 * contexts) &&
           HAS_ROOM(b, b->listed, contexts) && HAS_ROOM(b, b->constraints, constraints + 1);
}

/* Describe the pack that lies just past the end of the batch, without yet counting it. */
static void place_pack(Builder *b, size_t contexts, size_t sources, size_t constraints) {
    Start *start = b->starts.items + b->starts.count - 1;
    int32_t end = start->source + (int32_t)constraints;
    start->target = start->source + (int32_t)sources;
    start[1] = (Start){start->contexts + (int32_t)contexts, end, end};
}

static void keep_pack(Builder *b, const uint8_t *id, size_t length) {
    const Start *end = b->starts.items + b->starts.count++;
    b->numbers.count = b->listed.count = (size_t)end->contexts;
    b->links.count = 2 * (size_t)end->contexts;
    b->constraints.count = (size_t)end->source;
    if (length) memcpy(b->ids.items + b->ids.count, id, length);
    b->ids.count += length;
    b->ids.items[b->ids.count++] = 0xFF;
}

static int is_valid(Builder *b, size_t constraints) {
    Batch last;
    pk_view_batch(b, &last);
    last.starts += last.packs;
    last.packs = 1;
    int64_t width = check_pack(&last, last.starts, b->seen.items), bytes = 0;
    if (2 * (uint64_t)constraints * b->longest_symbol + b->id.count > MAX_STRING_BYTES)
        pk_string_bytes(&last, &bytes);
    return width != NONE && width <= MAX_CONTEXTS && bytes + (int64_t)b->id.count <= MAX_STRING_BYTES;
}

static int add_pack_in_hand(Builder *b) {
    size_t sources = b->raw[SOURCE].count, constraints = sources + b->raw[TARGET].count;
    if (b->faulty || !b->raw_links.count || constraints > MAX_CONSTRAINTS) return 0;
    size_t contexts = number_contexts(b);
    if (!contexts || !has_room_for(b, b->id.count, contexts, constraints) ||
        !HAS_ROOM(b, b->seen, contexts) || !fill_links(b, contexts))
        return 0;
    uint8_t *listed = memset(b->listed.items + b->listed.count, 0, contexts);
    for (size_t i = 0; i < b->roots.count; i++) listed[b->roots.items[i]] = 1;
    Constraint *out = b->constraints.items + b->constraints.count;
    for (int side = SOURCE; side <= TARGET; side++) {
        const RawConstraint *c = b->raw[side].items;
        for (size_t left = b->raw[side].count; left--; c++) {
            int32_t flip = -(c->relation < 0);
            *out++ = (Constraint){(int32_t)c->label, c->relation ^ flip, (int32_t)c->subject,
                                  (int32_t)c->value ^ flip};
        }
    }
    place_pack(b, contexts, sources, constraints);
    if (is_valid(b, constraints)) {
        keep_pack(b, b->id.items, b->id.count);
        return 1;
    }
    place_pack(b, 0, 0, 0);
    return 0;
}

int end_pack(Builder *builder) {
    int added = add_pack_in_hand(builder);
    if (!added) drop_pack(builder);
    return added;
}

EXPORT int pk_append_pack(Builder *b, const uint8_t *id, int64_t id_length, int64_t contexts,
                          const uint32_t *numbers, const int32_t *links, const uint8_t *listed,
                          int64_t sources, int64_t count, const Constraint *constraints,
                          int64_t extra_items) {
    size_t n = (size_t)contexts;
    if (!has_room_for(b, (size_t)id_length, n, (size_t)count)) return NO_MEMORY;
    memcpy(b->numbers.items + b->numbers.count, numbers, n * sizeof *numbers);
    memcpy(b->links.items + b->links.count, links, 2 * n * sizeof *links);
    memcpy(b->listed.items + b->listed.count, listed, n);
    if (count)
        memcpy(b->constraints.items + b->constraints.count, constraints, (size_t)count * sizeof *constraints);
    place_pack(b, n, (size_t)sources, (size_t)count);
    keep_pack(b, id, (size_t)id_length);
    b->extra_items += extra_items;
    return 0;
}
