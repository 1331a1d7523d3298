/* The trees that a rule's edges suggest for its pack. */
#include "packing.h"

/* Edges between contexts, each context's in the order of arrival. */
typedef struct {
    int32_t count;
    int32_t *first, *last;      /* for each context: an edge, or NONE */
    int32_t *next, *dependent;  /* for each edge */
} Edges;

static void clear_edges(Edges *edges, int32_t width) {
    edges->count = 0;
    for (int32_t c = 0; c < width; c++) edges->first[c] = NONE;
}

static void add_edge(Edges *edges, int32_t head, int32_t dependent) {
    int32_t edge = edges->count++;
    edges->next[edge] = NONE;
    edges->dependent[edge] = dependent;
    if (edges->first[head] == NONE) edges->first[head] = edge;
    else edges->next[edges->last[head]] = edge;
    edges->last[head] = edge;
}

static void clear_tree(SeedTree *tree, int32_t width) {
    tree->size = 0;
    for (int32_t c = 0; c < width; c++) tree->parent[c] = NONE;
}

static void attach(SeedTree *tree, int32_t context, int32_t parent) {
    if (!context || tree->parent[context] != NONE) return;
    tree->parent[context] = parent;
    tree->order[tree->size++] = context;
}

static void attach_dependents(SeedTree *tree, const Edges *edges, int32_t head) {
    for (int32_t edge = edges->first[head]; edge != NONE; edge = edges->next[edge])
        attach(tree, edges->dependent[edge], head);
}

/* Add all that `start` leads to, by the shortest paths. If it is new itself, it hangs from 0. */
static void span(SeedTree *tree, const Edges *edges, int32_t start) {
    int32_t done = tree->size;
    if (start) attach(tree, start, 0);
    else attach_dependents(tree, edges, 0);
    while (done < tree->size) attach_dependents(tree, edges, tree->order[done++]);
}

static void load_side(Seed *seed, int side, SeedTree *tree, Edges *edges) {
    const Run *first = seed->runs[side], *end = seed->runs[side + 1];
    clear_edges(edges, seed->width);
    for (const Run *run = first; run < end; run++)
        if (run->dependent != NONE) add_edge(edges, run->label, run->dependent);
    span(tree, edges, 0);
    for (const Run *run = first; run < end; run++) {
        for (int32_t i = run->first; i < run->last; i++) {
            int32_t context = seed->mentions[i].context;
            if (context && context < seed->width) span(tree, edges, context);
        }
    }
}

/* The source's tree, with the target's own contexts put in as leaves or on its edges. */
static void join(Seed *seed, SeedTree *merged, Edges *edges) {
    const SeedTree *source = &seed->sides[SOURCE], *target = &seed->sides[TARGET];
    for (int32_t i = 0; i < target->size; i++) {
        int32_t context = target->order[i], own = target->parent[context];
        int32_t parent = source->parent[context] == NONE ? own : source->parent[context];
        int between = own && source->parent[own] == NONE && (!parent || target->parent[parent] != NONE);
        attach(merged, context, between ? own : parent);
    }
    for (int32_t i = 0; i < source->size; i++)
        attach(merged, source->order[i], source->parent[source->order[i]]);
    clear_edges(edges, seed->width);
    for (int32_t i = 0; i < merged->size; i++)
        add_edge(edges, merged->parent[merged->order[i]], merged->order[i]);
    span(&seed->joint, edges, 0);
    for (int32_t i = 0; i < merged->size; i++) span(&seed->joint, edges, merged->order[i]);
}

int load_seed_trees(Seed *seed) {
    size_t width = (size_t)seed->width, most_edges = width + (size_t)(seed->runs[2] - seed->runs[0]);
    int32_t *memory = enlarge(&seed->tree_memory, sizeof *memory * (10 * width + 2 * most_edges));
    if (!memory) return 0;
    SeedTree merged, *trees[] = {&seed->sides[SOURCE], &seed->sides[TARGET], &seed->joint, &merged};
    for (int i = 0; i < 4; i++, memory += 2 * width) {
        *trees[i] = (SeedTree){0, memory, memory + width};
        clear_tree(trees[i], seed->width);
    }
    Edges edges = {0, memory, memory + width, memory + 2 * width, memory + 2 * width + most_edges};
    for (int side = SOURCE; side <= TARGET; side++)
        load_side(seed, seed->constraints[side] ? side : !side, trees[side], &edges);
    join(seed, &merged, &edges);
    return 1;
}
