/* Counts that fit in 64 bits and take little work. The reference does the rest. */
#include "kernel.h"

#define UNKNOWN UINT64_MAX
enum { MOST_SIZES = 64, MOST_STEPS = 1 << 18 };

static inline uint64_t add(uint64_t a, uint64_t b) { return a + b < a ? UNKNOWN : a + b; }

static inline uint64_t multiply(uint64_t a, uint64_t b) {
    return (a | b) >> 32 && a && b > UNKNOWN / a ? UNKNOWN : a * b;
}

/* As model/parallel.py. `below` has `sizes` counts for each place in the source tree;
 * `weighed` is 0 where sizes are not told apart. */
static uint64_t count_parallel(const Trees *trees, uint64_t *below, int sizes, int weighed) {
    const Tree *tree = &trees->tree[SOURCE];
    uint64_t total = 0, ways[MOST_SIZES];
    memset(below, 0, sizeof *below * (size_t)tree->size * (size_t)sizes);
    for (int32_t i = 0; i < tree->size; i++) below[i * sizes] = 1;
    for (int32_t i = tree->size - 1; i >= 0; i--) {
        int32_t c = tree->preorder[i];
        if (!trees->shared[c]) continue;
        const uint64_t *own = below + i * sizes;
        for (int n = 0; n < sizes && is_root(trees, c); n++) total = add(total, own[n]);
        if (trees->above[SOURCE][c] == NONE) continue;

        int shift = weighed && trees->sized[c];
        for (int n = 0; n < sizes; n++) ways[n] = n < shift ? 0 : own[n - shift];
        ways[0] = add(ways[0], trees->sized[c]);
        uint64_t *product = below + tree->place[trees->above[SOURCE][c]] * sizes;
        for (int n = sizes - 1; n >= 0; n--) {
            uint64_t sum = 0;
            for (int m = 0; m <= n; m++) sum = add(sum, multiply(product[n - m], ways[m]));
            product[n] = sum;
        }
    }
    return total;
}

/* A tangled pack with few rules is sooner listed here than counted in Python. */
static uint64_t count_by_listing(Selections *walk) {
    uint64_t total = 0, most = (uint64_t)(MOST_STEPS / walk->trees.member_count);
    while (next_selection(walk))
        if (++total > most) return UNKNOWN;
    return total;
}

/* Each pack's count, or UNKNOWN. Returns 0 or NO_MEMORY. */
EXPORT int pk_count(const Batch *batch, int64_t max_size, uint64_t *counts) {
    Selections walk = {.max_size = max_size};
    const Trees *trees = &walk.trees;
    Scratch below = {0};
    int status = 0;
    for (int64_t pack = 0; pack < batch->packs; pack++) {
        if ((status = load_selections(&walk, batch, pack))) break;
        int weighed = max_size < trees->member_count;
        int sizes = weighed ? (int)max_size : 1;
        if (!trees->parallel) {
            counts[pack] = count_by_listing(&walk);
        } else if (sizes > MOST_SIZES) {
            counts[pack] = UNKNOWN;
        } else if (reserve(&below, sizeof(uint64_t) * (size_t)trees->member_count * (size_t)sizes)) {
            counts[pack] = count_parallel(trees, below.data, sizes, weighed);
        } else {
            status = NO_MEMORY;
            break;
        }
    }
    free(below.data);
    free_selections(&walk);
    return status;
}

/* Add a parallel pack's rules to `by_size`. As count_parallel, but for all sizes at once, so it
 * keeps the degree of each place's polynomial and multiplies no zeros. */
static void add_parallel_sizes(const Trees *trees, uint64_t *below, int sizes, uint64_t *by_size) {
    const Tree *tree = &trees->tree[SOURCE];
    uint64_t *degrees = below + tree->size * sizes;
    for (int32_t i = 0; i < tree->size; i++) below[i * sizes] = 1, degrees[i] = 0;
    for (int32_t i = tree->size - 1; i >= 0; i--) {
        int32_t c = tree->preorder[i];
        if (!trees->shared[c]) continue;
        const uint64_t *own = below + i * sizes;
        int degree = (int)degrees[i], shift = trees->sized[c];
        if (is_root(trees, c))
            for (int n = 0; n <= degree; n++) by_size[n] = add(by_size[n], own[n]);
        if (trees->above[SOURCE][c] == NONE) continue;

        int32_t above = tree->place[trees->above[SOURCE][c]];
        uint64_t *product = below + above * sizes;
        int old = (int)degrees[above], grown = old + degree + shift;
        if (grown >= sizes) grown = sizes - 1;
        for (int n = grown; n >= 0; n--) {
            uint64_t sum = shift && n <= old ? product[n] : 0;
            int rest = n - shift;
            for (int m = rest > old ? rest - old : 0; m <= degree && m <= rest; m++)
                sum = add(sum, multiply(product[rest - m], own[m]));
            product[n] = sum;
        }
        degrees[above] = (uint64_t)grown;
    }
}

/* Each pack's count, or UNKNOWN past 64 bits, and the batch's number of rules of each size from 1
 * to MOST_SIZES, likewise. Returns 0, NO_MEMORY, or NONE if a tangled pack has too many rules. */
EXPORT int pk_count_sizes(const Batch *batch, uint64_t *counts, uint64_t *by_size) {
    Selections walk = {.max_size = INT64_MAX};
    const Trees *trees = &walk.trees;
    Scratch below = {0};
    int status = 0;
    for (int64_t pack = 0; pack < batch->packs && !status; pack++) {
        if ((status = load_selections(&walk, batch, pack))) break;
        int sizes = trees->member_count < MOST_SIZES ? trees->member_count : MOST_SIZES;
        uint64_t own[MOST_SIZES], total = 0;
        memset(own, 0, sizeof *own * (size_t)sizes);
        if (!trees->parallel) {
            uint64_t most = (uint64_t)(MOST_STEPS / trees->member_count);
            while (next_selection(&walk) && ++total <= most)
                if (walk.size <= sizes) own[walk.size - 1]++;
            if (total > most) status = NONE;
        } else if (reserve(&below, sizeof *own * (size_t)trees->member_count * (size_t)(sizes + 1))) {
            add_parallel_sizes(trees, below.data, sizes, own);
            if (trees->member_count > sizes) total = count_parallel(trees, below.data, 1, 0);
            else for (int n = 0; n < sizes; n++) total = add(total, own[n]);
        } else {
            status = NO_MEMORY;
        }
        counts[pack] = total;
        for (int n = 0; n < sizes; n++) by_size[n] = add(by_size[n], own[n]);
    }
    free(below.data);
    free_selections(&walk);
    return status;
}
