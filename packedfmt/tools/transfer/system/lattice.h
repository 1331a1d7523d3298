/* The hypotheses of one search and the arcs between them. search.c makes them; nbest.c reads them.
 */
#ifndef PACKEDFMT_SYSTEM_LATTICE_H
#define PACKEDFMT_SYSTEM_LATTICE_H

#include <stdlib.h>
#include <string.h>

#include "search.h"

enum { LEVELS = 2 * MAX_OPEN + 1 };
enum { MAX_BEAM = 256, MAX_STEPS = MAX_SOURCE * MAX_WORDS };
/* An option starts with its first anchor, or with words before it and then a gap. */
enum { DIRECTLY, WITH_GAP, WAYS };

typedef struct {
    State state;
    uint64_t key;
    float score, outlook; /* so far, and with the estimate of the rest */
    int32_t best, arcs;   /* its best arc, and the first of all */
} Hypothesis;

typedef struct {
    Step step;
    int32_t from, next;
    float gain;
} Arc;

/* A hypothesis that is pushed out leaves its place to the new one. Only later is it referred to. */
typedef struct {
    int32_t count, worst;
    float floor;
} Stack;

/* In a heap. `item` and `at` are a hypothesis and a place in `openings`, or a suffix and nothing.
 */
typedef struct {
    float priority;
    int32_t item, at;
} Entry;

/* An option with one of the ways in which it can start. */
typedef struct {
    float estimate;
    int32_t list, option;
} Opening;

/* The end of a derivation, from an arc on. */
typedef struct {
    int32_t arc, next;
    float gain;
} Suffix;

#define GROWING(type) \
    struct { \
        type *items; \
        int32_t count, room; \
    }

typedef struct {
    Scorer scorer;
    int32_t beam, failed;
    Hypothesis *hypotheses; /* `beam` for each stack */
    Stack stacks[(MAX_SOURCE + 1) * LEVELS];
    Opening *openings; /* sorted by list, which is a way and a lead word, and then best first */
    int32_t list_starts[WAYS * MAX_SOURCE + 1];
    Paths paths[MAX_BEAM]; /* of the stack that is being expanded */
    GROWING(Arc) arcs;
    GROWING(Entry) heap;
    GROWING(Suffix) suffixes;
} Search;

static inline int grow(Search *search, void *items, int32_t *room, size_t size) {
    void *old, *larger;
    memcpy(&old, items, sizeof old);
    if (!(larger = realloc(old, (2 * (size_t)*room + 1024) * size))) return !(search->failed = 1);
    memcpy(items, &larger, sizeof larger);
    *room = 2 * *room + 1024;
    return 1;
}

#define HAS_PLACE(search, list) \
    ((list).count < (list).room || grow(search, &(list).items, &(list).room, sizeof *(list).items))

static inline void push(Search *search, Entry entry) {
    if (!HAS_PLACE(search, search->heap)) return;
    Entry *heap = search->heap.items;
    int32_t at = search->heap.count++;
    for (; at && heap[(at - 1) / 2].priority < entry.priority; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

static inline Entry pop(Search *search) {
    Entry *heap = search->heap.items, top = heap[0], moved = heap[--search->heap.count];
    int32_t at = 0, child;
    for (; (child = 2 * at + 1) < search->heap.count; at = child) {
        child += child + 1 < search->heap.count && heap[child + 1].priority > heap[child].priority;
        if (!(heap[child].priority > moved.priority)) break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
    return top;
}

/* Resuming a rule covers nothing, but always leads to a lower level, even if a new gap opens. */
static inline int level(const State *state) { return 2 * state->open_count - state->gap_is_empty; }

static inline int32_t stack_number(int covered, int level) { return covered * LEVELS + level; }

/* Shared: a derivation. Each step is an option and a range of its own tokens. */
typedef struct {
    uint64_t key; /* of its words */
    float features[SEARCH_FEATURES];
    int32_t step_count;
    Step steps[MAX_STEPS];
} Derivation;

/* Gives how many it found of the best derivations with different words. */
int64_t read_best(Search *search, Derivation *results, int64_t wanted);

#endif
