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

/* Multiply a polynomial of degree `old` by the ways to treat a dependent, whose own polynomial is
 * `own`. Returns the new degree. */
static inline int with_dependent(uint64_t *product, int old, const uint64_t *own, int degree,
                                 int sized) {
    int grown = old + degree + sized < MOST_SIZES ? old + degree + sized : MOST_SIZES - 1;
    for (int n = grown; n >= 0; n--) {
        uint64_t sum = sized && n <= old ? product[n] : 0;
        int rest = n - sized;
        for (int m = rest > old ? rest - old : 0; m <= degree && m <= rest; m++)
            sum = add(sum, multiply(product[rest - m], own[m]));
        product[n] = sum;
    }
    return grown;
}

/* A context's rules of each size, as far as its dependents have been taken in. */
typedef struct { uint64_t ways[MOST_SIZES]; int degree; } Polynomial;

/* Pass a shared context's finished polynomial on, and return its rules if it is a root. */
static inline uint64_t pass_up(const Polynomial *own, Polynomial *above, int sized, int root,
                               uint64_t *by_size) {
    uint64_t total = 0;
    for (int n = 0; root && n <= own->degree; n++) {
        by_size[n] = add(by_size[n], own->ways[n]);
        total = add(total, own->ways[n]);
    }
    if (above)
        above->degree = with_dependent(above->ways, above->degree, own->ways, own->degree, sized);
    return total;
}

static void add_parallel_sizes(const Trees *trees, Polynomial *below, uint64_t *by_size) {
    const Tree *tree = &trees->tree[SOURCE];
    for (int32_t i = 0; i < tree->size; i++) below[i].ways[0] = 1, below[i].degree = 0;
    for (int32_t i = tree->size - 1; i >= 0; i--) {
        int32_t c = tree->preorder[i], above = trees->above[SOURCE][c];
        if (trees->shared[c])
            pass_up(below + i, above == NONE ? NULL : below + tree->place[above], trees->sized[c],
                    is_root(trees, c), by_size);
    }
}

static inline int shared_parent(const int32_t *links, int side, uint64_t shared, int c) {
    do {
        int32_t link = links[2 * c + side];
        if (link == 1) return NONE;
        c -= (link - (link & 1)) / 2;
    } while (!(shared >> c & 1));
    return c;
}

/* The same for a pack of `n` <= MOST_SIZES contexts, straight from its links, since laying out its
 * trees would take most of the time. Returns its count, or UNKNOWN if it is tangled. */
static uint64_t add_small_sizes(const int32_t *links, const uint8_t *listed, int n,
                                Polynomial *below, uint64_t *by_size) {
    uint64_t in[2] = {0}, obligatory[2] = {0}, tops[2] = {0}, roots = 0, total = 0;
    for (int c = 0; c < n; c++) {
        roots |= (uint64_t)(listed[c] != 0) << c;
        for (int side = SOURCE; side <= TARGET; side++) {
            int32_t link = links[2 * c + side];
            in[side] |= (uint64_t)(link != 0) << c;
            tops[side] |= (uint64_t)(link == 1) << c;
            obligatory[side] |= (uint64_t)(link & 1) << c;
        }
    }
    uint64_t shared = in[TARGET] ? in[SOURCE] & in[TARGET] : in[SOURCE], unsized = 0;
    for (int side = SOURCE; side <= TARGET; side++) {
        if (in[side] & ~shared & ~obligatory[side]) return UNKNOWN;
        unsized |= obligatory[side] & ~tops[side];
    }
    if (!roots) roots = shared;
    int members[MOST_SIZES], above[MOST_SIZES], waiting[MOST_SIZES] = {0}, count = 0, ready = 0;
    for (int c = 0; c < n; c++) members[count] = c, count += shared >> c & 1;
    for (int i = 0; i < count; i++) {
        int c = members[i];
        above[c] = shared_parent(links, SOURCE, shared, c);
        if (in[TARGET] && above[c] != shared_parent(links, TARGET, shared, c)) return UNKNOWN;
        if (above[c] != NONE) waiting[above[c]]++;
        below[c].ways[0] = 1, below[c].degree = 0;
    }
    /* The members become a queue of those whose dependents are done. */
    for (int i = 0; i < count; i++) members[ready] = members[i], ready += !waiting[members[i]];
    for (int i = 0; i < ready; i++) {
        int c = members[i], up = above[c];
        total = add(total, pass_up(below + c, up == NONE ? NULL : below + up, !(unsized >> c & 1),
                                   roots >> c & 1, by_size));
        if (up != NONE && !--waiting[up]) members[ready++] = up;
    }
    return total;
}

/* Each pack's count, or UNKNOWN past 64 bits, and the batch's number of rules of each size from 1
 * to MOST_SIZES, likewise. Returns 0, NO_MEMORY, or NONE if a tangled pack has too many rules. */
EXPORT int pk_count_sizes(const Batch *batch, uint64_t *counts, uint64_t *by_size) {
    Selections walk = {.max_size = INT64_MAX};
    const Trees *trees = &walk.trees;
    Scratch below = {0};
    int status = 0;
    for (int64_t pack = 0; pack < batch->packs && !status; pack++) {
        int32_t first = batch->starts[pack].contexts, n = batch->starts[pack + 1].contexts - first;
        if (n <= MOST_SIZES && reserve(&below, sizeof(Polynomial) * MOST_SIZES)) {
            const int32_t *links = batch->links + 2 * (size_t)first;
            counts[pack] = add_small_sizes(links, batch->listed + first, n, below.data, by_size);
            if (counts[pack] != UNKNOWN) continue;
        }
        if ((status = load_selections(&walk, batch, pack))) break;
        if (trees->parallel) {
            if (!reserve(&below, sizeof(Polynomial) * (size_t)trees->member_count)) {
                status = NO_MEMORY;
                break;
            }
            add_parallel_sizes(trees, below.data, by_size);
            counts[pack] = count_parallel(trees, below.data, 1, 0);
            continue;
        }
        uint64_t total = 0, most = (uint64_t)(MOST_STEPS / trees->member_count);
        while (next_selection(&walk) && ++total <= most)
            if (walk.size <= MOST_SIZES) by_size[walk.size - 1] = add(by_size[walk.size - 1], 1);
        counts[pack] = total;
        if (total > most) status = NONE;
    }
    free(below.data);
    free_selections(&walk);
    return status;
}
