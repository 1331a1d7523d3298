/* The steps from a block's rows to a batch. decode.c says what each does. */
#ifndef PACKEDFMT_DECODE_H
#define PACKEDFMT_DECODE_H

#include "kernel.h"

/* Shared. `type` is the item's size in bytes, negated if it has a sign. */
typedef struct { const void *data; int64_t length, type, used; } Column;

/* Shared with archive/decode.py, as are the faults. */
enum { CONTEXTS, LINKS, ROOTS, CONSTRAINTS, LABELS, NODES, ATOMS };
enum { SOUND, RUNS_OUT, OUT_OF_RANGE };

/* Shared. */
typedef struct { int32_t relation, form, atom; } Term;

/* Shared. */
typedef struct { int64_t pack, column; } DecodeFault;

/* Shared. The sums, and the most that one pack has. */
typedef struct { int64_t contexts, constraints, most_contexts, most_constraints; } Totals;

static inline int64_t take(Column *column) {
    int64_t i = column->used++;
    if (column->type == 1) return ((const uint8_t *)column->data)[i];
    if (column->type == -1) return ((const int8_t *)column->data)[i];
    if (column->type == 2) return ((const uint16_t *)column->data)[i];
    if (column->type == -2) return ((const int16_t *)column->data)[i];
    if (column->type == 4) return ((const uint32_t *)column->data)[i];
    return ((const int32_t *)column->data)[i];
}

EXPORT int pk_decode(Batch *batch, Column *columns, const int64_t *root_counts, const Term *terms,
                     int64_t term_count, DecodeFault *fault);
EXPORT int pk_starts(Column *sizes, int64_t packs, Start *starts, int64_t *roots, Totals *totals);
EXPORT int64_t pk_terms(Column *column, int64_t symbol_count, Term *terms);
EXPORT int64_t pk_split(const uint8_t *strings, int64_t length, int64_t *starts);

#endif
