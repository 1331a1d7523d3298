/* A pack's two trees, and whether the pack is valid (SPEC.md section 2). */
#include "kernel.h"

/* `child`, `sibling`: room for one number a context. */
static int load_tree(Trees *trees, int side, int32_t *child, int32_t *sibling) {
    Tree *tree = &trees->tree[side];
    int32_t top = NONE, members = 0;
    for (int32_t c = 0; c < trees->contexts; c++) child[c] = tree->place[c] = NONE;
    for (int32_t c = trees->contexts - 1; c >= 0; c--) {
        int32_t link = trees->links[2 * c + side];
        tree->parent[c] = NONE;
        members += link != 0;
        if (link == 1) {
            top = c;
        } else if (link) {
            int32_t parent = tree->parent[c] = c - (link - (link & 1)) / 2;
            sibling[c] = child[parent];
            child[parent] = c;
        }
    }
    tree->size = 0;
    for (int32_t c = top; c != NONE;) {
        tree->place[c] = tree->size;
        tree->preorder[tree->size++] = c;
        if (child[c] != NONE) {
            c = child[c];
            continue;
        }
        for (;; c = tree->parent[c]) {
            tree->extent[c] = tree->size - tree->place[c];
            if (c == top || sibling[c] != NONE) break;
        }
        c = c == top ? NONE : sibling[c];
    }
    /* A second top, a cycle and a parent outside the tree all leave a context unreached. */
    return tree->size == members;
}

static int is_parallel(Trees *trees) {
    for (int side = 0; side < trees->sides; side++) {
        const Tree *tree = &trees->tree[side];
        int32_t *above = trees->above[side];
        for (int32_t i = 0; i < tree->size; i++) {
            int32_t c = tree->preorder[i], parent = tree->parent[c];
            above[c] = parent == NONE || trees->shared[parent] ? parent : above[parent];
            if (!trees->shared[c] && parent != NONE && !is_obligatory(trees, side, c)) return 0;
            if (side == TARGET && trees->shared[c] && above[c] != trees->above[SOURCE][c]) return 0;
        }
    }
    return 1;
}

int load_trees(Trees *trees, const Batch *batch, int64_t pack) {
    int32_t first = batch->starts[pack].contexts;
    size_t n = (size_t)(trees->contexts = batch->starts[pack + 1].contexts - first);
    int32_t *memory = reserve(&trees->memory, n * (11 * sizeof(int32_t) + 2));
    if (!memory) return NO_MEMORY;
    trees->links = batch->links + 2 * (size_t)first;
    trees->listed = batch->listed + first;
    for (int side = SOURCE; side <= TARGET; side++, memory += 5 * n) {
        trees->tree[side] = (Tree){0, memory, memory + n, memory + 2 * n, memory + 3 * n};
        trees->above[side] = memory + 4 * n;
    }
    trees->members = memory;
    trees->shared = (uint8_t *)(memory + n);
    trees->sized = trees->shared + n;

    for (int side = SOURCE; side <= TARGET; side++)
        if (!load_tree(trees, side, trees->above[SOURCE], trees->above[TARGET])) return 0;
    trees->sides = trees->tree[TARGET].size ? 2 : 1;
    trees->member_count = trees->lists_roots = 0;
    for (int32_t c = 0; c < trees->contexts; c++) {
        int in_source = trees->links[2 * c] != 0, in_target = trees->links[2 * c + 1] != 0;
        if (in_source || in_target) trees->members[trees->member_count++] = c;
        trees->shared[c] = in_source && (in_target || trees->sides == 1);
        trees->sized[c] = !is_obligatory(trees, SOURCE, c) && !is_obligatory(trees, TARGET, c);
        trees->lists_roots |= trees->listed[c];
    }
    trees->parallel = is_parallel(trees);
    return trees->tree[SOURCE].size > 0;
}

/* Whether its labels are in the tree. Adds the length of its strings to `bytes`. */
static int check_side(const Batch *batch, const Tree *tree, int32_t first, int32_t end,
                      int64_t *bytes) {
    int32_t places = 0;
    int64_t total = 0;
    for (const Constraint *c = batch->constraints + first; c < batch->constraints + end; c++) {
        int32_t is_atom = -(c->value < 0);
        places |= tree->place[c->label];
        total += symbol_length(batch, c->relation);
        total += symbol_length(batch, ~c->value & is_atom) & is_atom;
    }
    *bytes += total;
    return places >= 0;
}

/* The first pack that is invalid, or NONE, or NO_MEMORY. For each pack before it, `measures`
 * gets the number of its trees' contexts and the length of its relations and atoms. */
EXPORT int64_t pk_check(const Batch *batch, int64_t *measures) {
    Trees trees = {0};
    int64_t found = NONE;
    for (int64_t pack = 0; pack < batch->packs && found == NONE; pack++, measures += 2) {
        const Start *start = batch->starts + pack;
        int valid = load_trees(&trees, batch, pack);
        if (valid != 1) {
            found = valid == NO_MEMORY ? NO_MEMORY : pack;
            break;
        }
        measures[0] = trees.member_count;
        measures[1] = 0;
        valid &= check_side(batch, &trees.tree[SOURCE], start->source, start->target, measures + 1);
        valid &= check_side(batch, &trees.tree[TARGET], start->target, start[1].source, measures + 1);
        for (int32_t c = 0; trees.lists_roots && c < trees.contexts; c++)
            valid &= !trees.listed[c] || trees.shared[c];
        if (!valid) found = pack;
    }
    free(trees.memory.data);
    return found;
}
