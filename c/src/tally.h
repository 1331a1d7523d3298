/* Tallies: polynomials whose coefficient of x^n is a number of ways to add n to a rule's size
 * (SPEC.md section 3.4). Coefficients have any length, and a tally of one term is a plain number.
 *
 * Each function that returns a tally returns a new one, to be freed with free(). It returns NULL
 * without memory or if it is given NULL, so a calculation has to be checked only at its end. */
#ifndef PACKEDFMT_TALLY_H
#define PACKEDFMT_TALLY_H

#include "base.h"

/* Each coefficient has `width` limbs, lowest first. */
typedef struct { size_t terms, width; uint32_t limbs[]; } Tally;

Tally *tally_of(uint64_t number);
Tally *copy_tally(const Tally *tally);
/* These keep only the first `terms` terms. a + x^shift * b, and a * b. */
Tally *add_tallies(const Tally *a, const Tally *b, size_t shift, size_t terms);
Tally *multiply_tallies(const Tally *a, const Tally *b, size_t terms);
/* a / b, where `a` is a multiple of `b` as far as `terms` go. Unless `terms` is 1, `b` starts with 1. */
Tally *divide_tallies(const Tally *a, const Tally *b, size_t terms);
/* The sum of the first `terms` coefficients, as a number. */
Tally *sum_tally(const Tally *tally, size_t terms);
/* a -= b, where no coefficient of `b` is greater than that of `a`. */
void subtract_tally(Tally *a, const Tally *b);

/* Free `*place` and put `tally` there. Whether it is not NULL. */
static inline int replace(Tally **place, Tally *tally) {
    free(*place);
    return (*place = tally) != NULL;
}

/* For numbers. */

int is_less(const Tally *a, const Tally *b);
/* Whether it fits. */
int to_uint64(const Tally *number, uint64_t *value);
/* `digits` are checked already. */
Tally *from_decimal(const char *digits);
/* A string in `memory`, or NULL. */
const char *to_decimal(const Tally *number, Scratch *memory);

#endif
