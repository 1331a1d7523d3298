/* The compiled matcher, called through ctypes from compiled.py, which mirrors the structs marked
 * "shared". Its batches are valid. matcher.py and embedding.py are its reference. */
#ifndef PACKEDFMT_MATCHING_H
#define PACKEDFMT_MATCHING_H

#include "kernel.h"

/* Shared. A constraint of a sentence, seen from one end. An end is a word, or an atom as ~string. */
typedef struct { int32_t from, relation, to; } Arc;

/* Shared. A string is known by its index among the sentence's, which ascend. */
typedef struct {
    int64_t words, arc_count, string_count;
    int64_t only_relation; /* atoms of other relations are not compared; NONE to compare all */
    int64_t steps;         /* how many words a search may try, beyond a few for each node */
    const Arc *down, *up;  /* sorted; from the subjects, and from the values */
    const uint8_t *strings;
    const int64_t *string_starts;
} Sentence;

enum { FAILS, FITS, UNDECIDED };

/* embedding.c */

typedef struct Condition Condition;
typedef struct Level Level;

/* Maps the nodes of a pack's rules to the words of a sentence. */
typedef struct {
    const Batch *batch;
    const Sentence *sentence;
    int32_t *strings; /* for each symbol: 0 if not yet looked up, or 2 + its string or NONE */
    uint8_t *taken;   /* for each word */
    int64_t work;     /* grows with the time spent */

    const Constraint *constraints;        /* the pack's source side */
    int32_t *first_label, *labels;        /* by context, a list of pairs: a constraint, the next */
    int32_t *first_condition, *word, *level; /* by context; NONE between searches */
    Condition *conditions;
    Level *levels;
    int32_t condition_count, level_count;
    Scratch memory;
} Embedding;

/* Both give 0, or NO_MEMORY. */
int open_embedding(Embedding *embedding, const Batch *batch, const Sentence *sentence);
int load_embedding(Embedding *embedding, int64_t pack);
/* Whether the rule of the contexts that are IN fits. UNDECIDED if the search takes too long. */
int embed(Embedding *embedding, const Selections *walk);
void free_embedding(Embedding *embedding);

#endif
