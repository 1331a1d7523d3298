/* Counting in a parallel pack, where the rules are a product over the shared contexts.
 *
 * Leaving a context out changes one factor of each product above it. That factor is divided out,
 * rather than the others multiplied again, so that a step costs little even in a very wide pack. */
#include "counting.h"

/* What a shared context with these ways contributes to its shared parent's. */
static Tally *factor_of(const Counter *counter, int32_t context, const Tally *ways) {
    if (!counter->walk.trees.sized[context]) return copy_tally(ways);
    return add_tallies(counter->one, ways, counter->weight, counter->terms);
}

int tally_parallel(Counter *counter, Tally **sum) {
    const Trees *trees = &counter->walk.trees;
    const Tree *tree = &trees->tree[SOURCE];
    Tally **ways = counter->ways, *spare = NULL;
    int sound = 1;
    for (int32_t i = tree->size - 1; i >= 0 && sound; i--) {
        int32_t c = tree->preorder[i], above = trees->above[SOURCE][c];
        if (!trees->shared[c]) continue;
        if (!ways[c]) sound = replace(ways + c, tally_of(1));
        if (sound && sum && is_root(trees, c))
            sound = replace(&spare, sum_tally(ways[c], counter->terms)) &&
                    replace(sum, add_tallies(*sum, spare, 0, 1));
        if (sound && above != NONE)
            sound = replace(&spare, factor_of(counter, c, ways[c])) &&
                    replace(ways + above,
                            multiply_tallies(ways[above] ? ways[above] : counter->one, spare, counter->terms));
        if (sum) replace(ways + c, NULL);
    }
    free(spare);
    return sound;
}

/* The sized, shared context that a free context is selected with: itself, or one above it. */
static int32_t deciding_context(const Trees *trees, int32_t c) {
    if (!trees->shared[c]) c = trees->above[trees->tree[SOURCE].place[c] == NONE ? TARGET : SOURCE][c];
    while (!trees->sized[c]) c = trees->above[SOURCE][c];
    return c;
}

Tally *count_parallel_without(Counter *counter, int32_t context) {
    const Selections *walk = &counter->walk;
    int32_t c = deciding_context(&walk->trees, context);
    Tally *factor = tally_of(1), *spare = NULL;
    for (int is_free = 1; is_free;) {
        int32_t above = walk->trees.above[SOURCE][c];
        is_free = walk->state[above] == FREE;
        Tally **without = is_free ? counter->ways_without + above : &counter->total_without;
        replace(&spare, factor_of(counter, c, counter->ways[c]));
        replace(&spare, divide_tallies(is_free ? counter->ways[above] : counter->total, spare, counter->terms));
        replace(without, multiply_tallies(spare, factor, counter->terms));
        replace(&factor, is_free ? factor_of(counter, above, *without) : NULL);
        c = above;
    }
    free(spare);
    return sum_tally(counter->total_without, counter->terms);
}

static void move(Tally **to, Tally **from) {
    replace(to, *from);
    *from = NULL;
}

void settle_parallel(Counter *counter, int32_t context, uint8_t state) {
    const Selections *walk = &counter->walk;
    if (state == IN) {
        subtract_tally(counter->total, counter->total_without);
        return;
    }
    move(&counter->total, &counter->total_without);
    const int32_t *above = walk->trees.above[SOURCE];
    for (int32_t c = above[deciding_context(&walk->trees, context)]; walk->state[c] == FREE; c = above[c])
        move(counter->ways + c, counter->ways_without + c);
}
