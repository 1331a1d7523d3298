/* The pass over every constraint that blocks/encode.py needs: the inverse of decode.c. */
#include "kernel.h"

/* Shared with blocks/encode.py. A symbol takes at most 24 bits. */
enum { FORM_SHIFT = 24, RELATION_SHIFT = 28 };

/* Shared. Each array has room for every constraint, and `nodes` for twice as many. */
typedef struct {
    int64_t *keys;    /* each distinct relation, form and atom, as one number */
    int32_t *uses;    /* how many constraints have that key */
    int32_t *key_of;  /* for each constraint, its key's place */
    int32_t *labels, *nodes;
    int64_t key_count, label_count, node_count;
} SplitConstraints;

/* 0, or NO_MEMORY. The `seed` keeps input from being made to collide. No result depends on it. */
EXPORT int pk_split_constraints(const Batch *batch, SplitConstraints *split, uint64_t seed) {
    uint64_t multiplier = 0xD6E8FEB86659FD93u ^ seed << 1;
    size_t size = 64;
    int bits = 6;
    for (; size < 2 * (size_t)batch->starts[batch->packs].source; size *= 2) bits++;
    int32_t *slots = calloc(size, sizeof *slots);
    if (!slots) return NO_MEMORY;
    SplitConstraints out = *split;
    for (int64_t side = 0; side < 2 * batch->packs; side++) {
        const Start *start = batch->starts + side / 2;
        int32_t label = 0, end = side % 2 ? start[1].source : start->target;
        for (int32_t i = side % 2 ? start->target : start->source; i < end; i++) {
            Constraint c = batch->constraints[i];
            int moves = c.label != label, differs = c.subject != c.label, is_node = c.value >= 0;
            /* Written whether or not they count, which saves three branches. */
            out.labels[out.label_count] = c.label - label;
            out.label_count += moves;
            label = c.label;
            out.nodes[out.node_count] = c.subject - label;
            out.node_count += differs;
            out.nodes[out.node_count] = (is_node ? c.value : 0) - label;
            out.node_count += is_node;

            int64_t form = moves * LABEL_MOVES | differs * SUBJECT_DIFFERS | is_node * NODE_FOLLOWS;
            int64_t key = (int64_t)c.relation << RELATION_SHIFT | form << FORM_SHIFT | (is_node ? 0 : ~c.value);
            uint64_t hash = (uint64_t)key * multiplier;
            size_t at = (size_t)((hash ^ hash >> 32) * 0x9E3779B97F4A7C15u >> (64 - bits));
            while (slots[at] && out.keys[slots[at] - 1] != key) at = (at + 1) & (size - 1);
            if (!slots[at]) {
                out.keys[out.key_count] = key;
                out.uses[out.key_count] = 0;
                slots[at] = (int32_t)++out.key_count;
            }
            out.uses[out.key_of[i] = slots[at] - 1]++;
        }
    }
    *split = out;
    free(slots);
    return 0;
}
