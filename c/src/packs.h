/* Valid packs in memory. They never change, and are freed when their last user lets go. */
#ifndef PACKEDFMT_PACKS_H
#define PACKEDFMT_PACKS_H

#include <stdatomic.h>

#include "base.h"
#include "decode.h"

/* A segment's symbols and terms. */
typedef struct {
    atomic_size_t users;
    uint8_t *symbols;
    int64_t *symbol_starts, symbol_count, longest_symbol, term_count;
    Term *terms;
} Tables;

/* The packs of a frame, whose batch lies in `builder`, or of a block, which has `tables`. */
typedef struct {
    atomic_size_t users;
    Batch batch;
    uint64_t position; /* of the first */
    const uint8_t *ids;
    int64_t *id_starts;
    VECTOR(int32_t) or_labels;
    VECTOR(int64_t) or_starts;
    Builder *builder;
    Tables *tables;
    void *columns, *id_row;
} Packs;

struct packedfmt_pack { Packs *packs; int64_t index; };

/* NULL without memory. */
Packs *new_packs(uint64_t position);
void release_packs(Packs *packs);
void release_tables(Tables *tables);

/* One pack as a batch of its own. */
static inline Batch batch_of_one(const Batch *batch, int64_t index) {
    Batch one = *batch;
    one.packs = 1;
    one.starts += index;
    if (one.or_labels) one.or_starts += index;
    return one;
}

/* The features that a header declares (SPEC.md section 9). */
typedef struct { int or_labels, compact; } Features;

int check_version(uint64_t version, packedfmt_error *error);
int declare_feature(Features *features, Span name, int is_stream, packedfmt_error *error);
int undeclared_feature(const char *name, packedfmt_error *error);

/* Name the fault of a pack that the kernel found invalid, and whose id, strings and number of
 * constraints are sound. It sorts `links`, and returns -1. */
int explain_pack(RawLink *links, size_t link_count, const uint32_t *roots, size_t root_count,
                 packedfmt_error *error);

#endif
