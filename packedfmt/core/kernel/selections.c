/* A pack's selections in order (SPEC.md section 3): a depth-first search that leaves a context
 * out before it puts it in, and undoes its steps along a trail. */
#include "kernel.h"

static inline void set(Selections *walk, int32_t context, uint8_t state) {
    if (walk->state[context] != FREE) return;
    walk->state[context] = state;
    walk->trail[walk->trail_size++] = context;
    if (state == IN) walk->size += walk->trees.sized[context];
}

/* Pass the states of the trail from `next` on to the free contexts that they settle.
 * 0 if a context that is in needs one that is out. */
static int propagate(Selections *walk, int32_t next) {
    const Trees *trees = &walk->trees;
    int sound = 1;
    for (; next < walk->trail_size; next++) {
        int32_t c = walk->trail[next];
        uint8_t state = walk->state[c];
        for (int side = 0; side < trees->sides; side++) {
            const Tree *tree = &trees->tree[side];
            if (tree->place[c] == NONE) continue;
            if (tree->parent[c] != NONE && c != walk->root)
                if (state == IN || is_obligatory(trees, side, c)) set(walk, tree->parent[c], state);
            int32_t end = tree->place[c] + tree->extent[c];
            for (int32_t i = tree->place[c] + 1; i < end; i += tree->extent[tree->preorder[i]]) {
                int32_t child = tree->preorder[i];
                if (state == IN && !is_obligatory(trees, side, child)) continue;
                set(walk, child, state);
                if (state == IN && walk->state[child] == OUT) sound = 0;
            }
        }
    }
    return sound;
}

void decide_context(Selections *walk, int32_t context, uint8_t state) {
    int32_t next = walk->trail_size;
    set(walk, context, state);
    propagate(walk, next);
}

int enter_root(Selections *walk, int32_t root) {
    const Trees *trees = &walk->trees;
    for (int32_t i = 0; i < trees->member_count; i++) walk->state[trees->members[i]] = OUT;
    for (int side = 0; side < trees->sides; side++) {
        const Tree *tree = &trees->tree[side];
        for (int32_t i = 1; i < tree->extent[root]; i++)
            walk->state[tree->preorder[tree->place[root] + i]] = FREE;
    }
    walk->root = root;
    walk->state[root] = IN;
    walk->size = 1;
    walk->trail_size = walk->depth = 0;
    if (!trees->parallel) {
        /* Below the root on one side, but elsewhere on the other. */
        for (int side = 0; side < trees->sides; side++) {
            const Tree *tree = &trees->tree[side];
            for (int32_t i = 0; i < tree->size; i++)
                if (i < tree->place[root] || i >= tree->place[root] + tree->extent[root])
                    set(walk, tree->preorder[i], OUT);
        }
        propagate(walk, 0);
    }
    walk->trail[0] = root;
    walk->trail_size = 1;
    return propagate(walk, 0) && walk->size <= walk->max_size;
}

/* Decide the free contexts from `member` on: as `selected` says, or else all out. */
static void descend(Selections *walk, int32_t member, const uint8_t *selected) {
    const Trees *trees = &walk->trees;
    /* In a parallel pack every choice adds to the size, so a full rule has none left. */
    if (walk->size == walk->max_size && trees->parallel) return;
    for (; member < trees->member_count; member++) {
        int32_t c = trees->members[member];
        if (walk->state[c] != FREE) continue;
        if (selected && selected[c]) {
            decide_context(walk, c, IN);
        } else {
            walk->decisions[walk->depth++] = (Decision){member, walk->trail_size, walk->size};
            decide_context(walk, c, OUT);
        }
    }
}

void leave_out_from(Selections *walk, int32_t member) { descend(walk, member, NULL); }

void undo_decision(Selections *walk, Decision decision) {
    while (walk->trail_size > decision.trail) walk->state[walk->trail[--walk->trail_size]] = FREE;
    walk->size = decision.size;
}

static inline int32_t put_in_last(Selections *walk) {
    while (walk->depth) {
        Decision last = walk->decisions[--walk->depth];
        undo_decision(walk, last);
        decide_context(walk, walk->trees.members[last.member], IN);
        if (walk->size <= walk->max_size) return last.member;
    }
    return NONE;
}

int32_t put_in_last_left_out(Selections *walk) { return put_in_last(walk); }

int next_selection(Selections *walk) {
    const Trees *trees = &walk->trees;
    int32_t member = put_in_last(walk);
    if (member != NONE) {
        descend(walk, member + 1, NULL);
        return 1;
    }
    while (walk->root_member + 1 < trees->member_count) {
        int32_t root = trees->members[++walk->root_member];
        if (is_root(trees, root) && enter_root(walk, root)) {
            descend(walk, 0, NULL);
            return 1;
        }
    }
    return 0;
}

void go_to_selection(Selections *walk, int32_t root, const uint8_t *selected) {
    walk->root_member = 0;
    while (walk->trees.members[walk->root_member] != root) walk->root_member++;
    enter_root(walk, root);
    descend(walk, 0, selected);
}

int load_selections(Selections *walk, const Batch *batch, int64_t pack) {
    if (load_trees(&walk->trees, batch, pack) == NO_MEMORY) return NO_MEMORY;
    size_t members = (size_t)walk->trees.member_count, contexts = (size_t)walk->trees.contexts;
    walk->decisions = reserve(&walk->memory, members * (sizeof(Decision) + sizeof(int32_t)) + contexts);
    if (!walk->decisions) return NO_MEMORY;
    walk->trail = (int32_t *)(walk->decisions + members);
    walk->state = (uint8_t *)(walk->trail + members);
    memset(walk->state, OUT, contexts);
    walk->root_member = NONE;
    walk->depth = 0;
    return 0;
}

void free_selections(Selections *walk) {
    free(walk->trees.memory.data);
    free(walk->memory.data);
}
