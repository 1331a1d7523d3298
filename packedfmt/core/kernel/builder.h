/* Putting a batch together pack by pack. Every parser of ours writes to this.
 *
 *     begin_pack; then, in any order, set_id, add_statement, add_dependent, add_root, and
 *     add_edge or add_feature with symbols from intern; then end_pack, or else drop_pack.
 *
 * Contexts are given by their numbers. Nothing need be valid, and no call but end_pack has to be
 * checked: a fault, a limit or a lack of memory marks the pack, and end_pack then declines it.
 * A declined pack leaves no trace, so the symbols that were new in it are void.
 */
#ifndef PACKEDFMT_BUILDER_H
#define PACKEDFMT_BUILDER_H

#include "kernel.h"

/* SPEC.md section 8. */
enum { MAX_CONTEXTS = 8192, MAX_CONSTRAINTS = 1 << 21, MAX_STRING_BYTES = 32 << 20 };
/* spec/scores.md section 8.4. */
enum { MAX_REMARK_BYTES = 1 << 20 };

#define VECTOR(type) struct { type *items; size_t count, room; }

/* `key` is the string itself up to 8 bytes, and otherwise its hash. A free slot has size 0. */
typedef struct { uint64_t key; uint32_t size; int32_t symbol; } SymbolSlot;

/* Over contexts' numbers. `relation` is complemented where `value` is an atom's symbol. */
typedef struct { uint32_t label; int32_t relation; uint32_t subject, value; } RawConstraint;

enum { OPTIONAL_DEPENDENT, OBLIGATORY_DEPENDENT, STATEMENT };
typedef struct { uint32_t parent, dependent; uint8_t side, kind; } RawLink;

/* A symbol of another batch as one of ours, if `era` is the builder's. */
typedef struct { int32_t symbol; uint64_t era; } CopiedSymbol;

/* Shared. A batch is full from so many contexts and constraints, bytes of strings, or packs,
 * or from REMARK_SHARE times those bytes in records of scores and notes. */
enum { REMARK_SHARE = 4 };
typedef struct { int64_t items, bytes, packs; } BatchLimits;

typedef struct {
    /* The batch so far. Each string of `ids` and `symbols` ends in 0xFF. */
    VECTOR(uint8_t) ids, symbols, listed;
    VECTOR(int64_t) symbol_starts;
    VECTOR(Start) starts;
    VECTOR(uint32_t) numbers;
    VECTOR(int32_t) links;
    VECTOR(Constraint) constraints;
    /* The records of the first `remarked` packs, each with RECORD_END. Later packs have none. */
    VECTOR(uint8_t) remarks;
    size_t remarked;
    BatchLimits limits;
    int64_t extra_items;

    SymbolSlot *slots;
    uint64_t slot_mask, multiplier;
    /* The symbols of the packs that are being copied. */
    const uint8_t *other_symbols;
    const int64_t *other_starts;
    VECTOR(CopiedSymbol) copied;
    uint64_t era;

    /* The pack in hand. */
    VECTOR(RawConstraint) raw[2];
    VECTOR(RawLink) raw_links;
    VECTOR(uint32_t) roots, sorted;
    VECTOR(int32_t) seen;
    VECTOR(uint8_t) id, record;
    size_t symbols_before, longest_symbol;
    int faulty;
} Builder;

/* Make room for `more` items after the vector's count. 0, and a faulty pack, without memory. */
#define HAS_ROOM(builder, vector, more) \
    ((vector).room - (vector).count >= (more) || \
     grow_vector(builder, &(vector), sizeof *(vector).items, more))
int grow_vector(Builder *builder, void *vector, size_t item_size, size_t more);

EXPORT Builder *pk_new_builder(const BatchLimits *limits, uint64_t seed);
EXPORT void pk_free_builder(Builder *builder);
/* Start another batch. */
EXPORT void pk_clear_builder(Builder *builder);
/* The batch, valid until the builder is next used. */
EXPORT void pk_view_batch(Builder *builder, Batch *batch);
EXPORT const uint8_t *pk_view_ids(const Builder *builder, int64_t *length);
EXPORT const uint8_t *pk_view_remarks(const Builder *builder, int64_t *length);
EXPORT int pk_is_full(const Builder *builder);
EXPORT int pk_wire_read(Builder *builder, const uint8_t *data, int64_t length, int64_t *offset);

void begin_pack(Builder *builder);
void set_id(Builder *builder, const uint8_t *id, size_t length);
void add_root(Builder *builder, uint32_t context);
/* 1 if the pack is valid, within the limits, and now in the batch. Otherwise 0, and it is dropped. */
int end_pack(Builder *builder);
void drop_pack(Builder *builder);

/* Add a valid pack's columns as they are. 0, or NO_MEMORY. */
EXPORT int pk_append_pack(Builder *builder, const uint8_t *id, int64_t id_length, int64_t contexts,
                          const uint32_t *numbers, const int32_t *links, const uint8_t *listed,
                          int64_t sources, int64_t count, const Constraint *constraints,
                          int64_t extra_items);

/* Give the last pack a valid record. Returns whether the batch is now full, or NO_MEMORY. */
EXPORT int pk_add_remarks(Builder *builder, const uint8_t *record, int64_t length);
/* Make room for the next pack's record, so that `pk_add_remarks` cannot fail. */
static inline int has_room_for_remarks(Builder *builder, size_t length) {
    return HAS_ROOM(builder, builder->remarks, builder->starts.count - builder->remarked + length);
}

int is_utf8(const uint8_t *text, size_t length);
/* Whether valid UTF-8 has a character that an id may not. */
int has_control(const uint8_t *text, size_t length);
int32_t add_symbol(Builder *builder, const uint8_t *text, size_t length);
void keep_symbols(Builder *builder, size_t count);

static inline uint64_t mixed(const Builder *builder, uint64_t bits) {
    bits *= 0x9E3779B97F4A7C15u;
    bits = (bits ^ bits >> 32) * builder->multiplier;
    return bits ^ bits >> 32;
}

static inline uint64_t string_key(const Builder *builder, const uint8_t *text, size_t length) {
    uint64_t key = 0, word;
    if (length > 8) {
        for (size_t at = 0; at + 8 < length; at += 8) {
            memcpy(&word, text + at, 8);
            key = mixed(builder, key ^ word);
        }
        memcpy(&word, text + length - 8, 8);
        return key ^ word;
    }
    if (length >= 4) {
        uint32_t first, last;
        memcpy(&first, text, 4);
        memcpy(&last, text + length - 4, 4);
        return (uint64_t)first << 32 | last;
    }
    return length ? (uint64_t)text[0] << 16 | (uint64_t)text[length / 2] << 8 | text[length - 1] : 0;
}

/* A string's symbol. One that is not UTF-8 makes the pack faulty. */
static inline int32_t intern(Builder *builder, const uint8_t *text, size_t length) {
    uint64_t key = string_key(builder, text, length);
    for (uint64_t at = mixed(builder, key + length);; at++) {
        const SymbolSlot *slot = builder->slots + (at & builder->slot_mask);
        if (!slot->size) return add_symbol(builder, text, length);
        if (slot->key != key || slot->size != length + 1) continue;
        if (length <= 8 ||
            !memcmp(builder->symbols.items + builder->symbol_starts.items[slot->symbol], text, length))
            return slot->symbol;
    }
}

static inline void add_raw(Builder *builder, int side, RawConstraint constraint) {
    if (builder->raw[side].count >= MAX_CONSTRAINTS) builder->faulty = 1;
    else if (HAS_ROOM(builder, builder->raw[side], 1))
        builder->raw[side].items[builder->raw[side].count++] = constraint;
}

/* cf(label, relation(subject, node)) */
static inline void add_edge(Builder *builder, int side, uint32_t label, int32_t relation,
                            uint32_t subject, uint32_t node) {
    add_raw(builder, side, (RawConstraint){label, relation, subject, node});
}

/* cf(label, relation(subject, atom)) */
static inline void add_feature(Builder *builder, int side, uint32_t label, int32_t relation,
                               uint32_t subject, int32_t atom) {
    add_raw(builder, side, (RawConstraint){label, ~relation, subject, (uint32_t)atom});
}

static inline void add_link(Builder *builder, RawLink link) {
    if (builder->raw_links.count >= 4 * MAX_CONTEXTS) builder->faulty = 1;
    else if (HAS_ROOM(builder, builder->raw_links, 1))
        builder->raw_links.items[builder->raw_links.count++] = link;
}

/* Once for each relation statement, before or after its dependents. */
static inline void add_statement(Builder *builder, int side, uint32_t parent) {
    add_link(builder, (RawLink){parent, parent, (uint8_t)side, STATEMENT});
}

static inline void add_dependent(Builder *builder, int side, uint32_t parent, uint32_t dependent,
                                 int obligatory) {
    add_link(builder, (RawLink){parent, dependent, (uint8_t)side, obligatory != 0});
}

#endif
