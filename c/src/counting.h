/* Counting a pack's rules and finding rule k, past what the kernel does (SPEC.md section 3.4). */
#ifndef PACKEDFMT_COUNTING_H
#define PACKEDFMT_COUNTING_H

#include "tally.h"

/* `batch` has one pack. Its count, or NULL. */
Tally *count_pack(const Batch *batch, int64_t max_size, packedfmt_error *error);

/* Move a walk that has just loaded the pack onto rule `k`: 1. If there are too few rules, take their
 * number from `k`: 0. Or -1. */
int seek_in_pack(Selections *walk, const Batch *batch, Tally *k, packedfmt_error *error);

/* What follows is between counting.c and the two ways to count. */

typedef struct Part Part;

typedef struct {
    Selections walk;
    /* Where the maximum size cuts off no rule, sizes are not told apart: `weight` is 0, `terms` 1. */
    size_t weight, terms;
    Tally *one;
    /* parallel.c, by context: W, and what it would be without the context in question. */
    Tally **ways, **ways_without;
    Tally *total, *total_without; /* the same for the root's rules that are still in question */
    /* tangled.c */
    Part **parts;
    size_t part_count, part_slots;
    uint64_t steps, *visits, visit;
    int gave_up;
} Counter;

/* All give NULL or 0 on failure. */

/* Set `ways`. If `sum` is given, add every root's rules to it instead, and keep no tally. */
int tally_parallel(Counter *counter, Tally **sum);
/* How many of the rules in question lack a free context. settle_parallel must follow. */
Tally *count_parallel_without(Counter *counter, int32_t context);
/* Narrow the rules in question, before the walk itself decides the context. */
void settle_parallel(Counter *counter, int32_t context, uint8_t state);

/* In how many ways the walk's free contexts can be decided. */
Tally *count_tangled(Counter *counter);
void free_parts(Counter *counter);

#endif
