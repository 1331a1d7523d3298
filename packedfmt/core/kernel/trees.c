/* A pack's two trees (SPEC.md section 2). */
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
