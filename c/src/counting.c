/* See counting.h. */
#include "counting.h"

/* A pack that is too tangled to count is still listed for about so many visits to a context. */
enum { MOST_LISTING_STEPS = 1 << 26 };

static int start_counter(Counter *counter, const Batch *batch, int64_t max_size) {
    *counter = (Counter){.walk.max_size = max_size, .terms = 1, .one = tally_of(1)};
    if (!counter->one || load_selections(&counter->walk, batch, 0)) return 0;
    const Trees *trees = &counter->walk.trees;
    size_t contexts = (size_t)trees->contexts;
    int64_t sized = 0;
    for (int32_t i = 0; i < trees->member_count; i++) sized += trees->sized[trees->members[i]];
    if (max_size <= sized) counter->weight = 1, counter->terms = (size_t)max_size;
    if (!trees->parallel) return (counter->visits = calloc(contexts, sizeof *counter->visits)) != NULL;
    if (!(counter->ways = calloc(2 * contexts, sizeof *counter->ways))) return 0;
    counter->ways_without = counter->ways + contexts;
    return 1;
}

static void free_counter(Counter *counter) {
    for (int32_t i = 0; counter->ways && i < 2 * counter->walk.trees.contexts; i++) free(counter->ways[i]);
    free(counter->ways);
    free(counter->total);
    free(counter->total_without);
    free(counter->one);
    free(counter->visits);
    free_parts(counter);
    free_selections(&counter->walk);
}

static int counting_failed(const Counter *counter, packedfmt_error *error) {
    if (!counter->gave_up) return no_memory(error);
    return fail(error, "too-tangled", "its trees disagree too much to count its rules; they can still be listed");
}

static Tally *count_root(Counter *counter, int32_t root) {
    if (counter->ways) return sum_tally(counter->ways[root], counter->terms);
    return enter_root(&counter->walk, root) ? count_tangled(counter) : tally_of(0);
}

/* The kernel's count, if it is quick and fits: 1, 0 or NO_MEMORY. */
static int count_in_kernel(const Batch *batch, int64_t max_size, uint64_t *count) {
    return pk_count(batch, max_size, count) ? NO_MEMORY : *count != UINT64_MAX;
}

Tally *count_pack(const Batch *batch, int64_t max_size, packedfmt_error *error) {
    Counter counter = {0};
    const Trees *trees = &counter.walk.trees;
    uint64_t small;
    int known = count_in_kernel(batch, max_size, &small);
    Tally *sum = known == NO_MEMORY ? NULL : tally_of(known ? small : 0);
    if (sum && !known) {
        if (!start_counter(&counter, batch, max_size) || (trees->parallel && !tally_parallel(&counter, &sum)))
            replace(&sum, NULL);
        for (int32_t i = 0; sum && !trees->parallel && i < trees->member_count; i++) {
            if (!is_root(trees, trees->members[i])) continue;
            Tally *own = count_root(&counter, trees->members[i]);
            replace(&sum, add_tallies(sum, own, 0, 1));
            free(own);
        }
    }
    if (!sum) counting_failed(&counter, error);
    free_counter(&counter);
    return sum;
}

/* Whether rule `k` is among `count`, which is freed: 1, or 0 with `count` taken from `k`, or -1. */
static int is_among(Tally *k, Tally *count) {
    if (!count) return -1;
    int among = is_less(k, count);
    if (!among) subtract_tally(k, count);
    free(count);
    return among;
}

static Tally *count_without(Counter *counter, int32_t context) {
    if (counter->ways) return count_parallel_without(counter, context);
    Selections *walk = &counter->walk;
    Decision before = {0, walk->trail_size, walk->size};
    decide_context(walk, context, OUT);
    Tally *count = count_tangled(counter);
    undo_decision(walk, before);
    return count;
}

/* Put `walk` on the root's rule `k`, which exists. 1 or -1. */
static int seek_in_root(Counter *counter, int32_t root, Tally *k, Selections *walk) {
    Selections *own = &counter->walk;
    const Trees *trees = &own->trees;
    uint64_t left = 0;
    enter_root(own, root);
    counter->steps = 0;
    if (counter->ways && !(counter->total = copy_tally(counter->ways[root]))) return -1;
    /* The last few rules are sooner listed than counted. */
    for (int32_t i = 0; !to_uint64(k, &left) || left > (uint64_t)trees->member_count; i++) {
        int32_t c = trees->members[i];
        if (own->state[c] != FREE) continue;
        int lacks_it = is_among(k, count_without(counter, c));
        if (lacks_it < 0) return -1;
        if (counter->ways) settle_parallel(counter, c, lacks_it ? OUT : IN);
        decide_context(own, c, lacks_it ? OUT : IN);
    }
    for (int32_t c = 0; c < trees->contexts; c++) own->state[c] = own->state[c] == IN;
    go_to_selection(walk, root, own->state);
    while (left--) next_selection(walk);
    return 1;
}

static int seek_by_counting(Counter *counter, Tally *k, Selections *walk) {
    const Trees *trees = &counter->walk.trees;
    if (trees->parallel && !tally_parallel(counter, NULL)) return -1;
    for (int32_t i = 0; i < trees->member_count; i++) {
        int32_t root = trees->members[i];
        int found = is_root(trees, root) ? is_among(k, count_root(counter, root)) : 0;
        if (found) return found < 0 ? -1 : seek_in_root(counter, root, k, walk);
    }
    return 0;
}

/* `k` is `wanted` or less, and is left as seek_in_pack says. */
static int seek_by_listing(Selections *walk, uint64_t wanted, Tally *k) {
    for (; next_selection(walk); wanted--)
        if (!wanted) return 1;
    k->limbs[0] = (uint32_t)wanted;
    return 0;
}

int seek_in_pack(Selections *walk, const Batch *batch, Tally *k, packedfmt_error *error) {
    uint64_t wanted, count, members = (uint64_t)walk->trees.member_count;
    if (!to_uint64(k, &wanted)) wanted = UINT64_MAX;
    if (!wanted) return next_selection(walk);
    int known = count_in_kernel(batch, walk->max_size, &count);
    if (known == NO_MEMORY) return no_memory(error);
    if (known && count <= wanted) return is_among(k, tally_of(count)) < 0 ? no_memory(error) : 0;
    Counter counter;
    int found = start_counter(&counter, batch, walk->max_size) ? seek_by_counting(&counter, k, walk) : -1;
    if (counter.gave_up && wanted <= MOST_LISTING_STEPS / members) found = seek_by_listing(walk, wanted, k);
    if (found < 0) counting_failed(&counter, error);
    free_counter(&counter);
    return found;
}
