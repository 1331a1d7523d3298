/* Growing a pack from its largest rule, for as long as each step's rules are pending. It starts
 * as a pack of one: every dependent is obligatory, and the top is the only root. */
#include "packing.h"

/* Bytes of lines looked for in vain before a pack stops growing, or a huge rule takes hours. */
enum { MAX_MISSED_BYTES = 1 << 26 };

typedef struct {
    Pending *pending;
    int64_t max_rules, missed_bytes;
    Seed seed;
    uint8_t *optional, *roots, *selected; /* for each node */
    Buffer seed_text, flags, line, record;
} Search;

/* Select all that hangs from what is selected, but for `cut`, from a place in the tree's order. */
static void select_rest(Search *search, int32_t place, int32_t cut) {
    const SeedTree *tree = &search->seed.joint;
    for (; place < tree->size; place++) {
        int32_t context = tree->order[place];
        search->selected[context] |= context != cut && search->selected[tree->parent[context]];
    }
}

static void select_largest(Search *search, int32_t root, int32_t cut) {
    memset(search->selected, 0, (size_t)search->seed.width);
    search->selected[root] = 1;
    select_rest(search, 0, cut);
}

/* Leave out the last context that may go, and take all that can be had after it. */
static int select_next(Search *search, int32_t root, int32_t cut) {
    const SeedTree *tree = &search->seed.joint;
    for (int32_t place = tree->size - 1; place >= 0 && tree->order[place] != root; place--) {
        int32_t context = tree->order[place];
        int may_go = search->selected[context] && search->optional[context];
        search->selected[context] = 0;
        if (may_go) {
            select_rest(search, place + 1, cut);
            return 1;
        }
    }
    return 0;
}

/* Claim the rules of a root that lack the context `cut`, if all are to be had. */
static int take(Search *search, int32_t root, int32_t cut) {
    Seed *seed = &search->seed;
    int64_t before = pp_claim_count(search->pending);
    select_largest(search, root, cut);
    do {
        size_t length = write_line(seed, root, search->selected, search->line.data);
        if (pp_claim_count(search->pending) >= search->max_rules ||
            !claim(search->pending, search->line.data, length)) {
            /* Even a short line takes a look at every run. */
            int64_t runs = seed->runs[2] - seed->runs[SOURCE];
            search->missed_bytes += (int64_t)length > runs ? (int64_t)length : runs;
            release_claims(search->pending, before);
            return 0;
        }
    } while (select_next(search, root, cut));
    return 1;
}

/* Whether nothing from `head` up can be cut yet. Contexts are tried from the foot up. */
static int is_always_selected(const Search *search, int32_t head) {
    while (head && !search->optional[head]) head = search->seed.joint.parent[head];
    return !head;
}

/* Let the edges that lead to a context from outside its subtree go with it on the sides in the
 * mask `vanishing`, and leave a variable on the others. 0 if a side in the mask has no such edge,
 * or if a new label would change the rules that have been taken. */
static int label_edges(Search *search, int32_t context, int vanishing) {
    int found = 0, harmless = 1;
    select_largest(search, 0, context);
    for (int side = SOURCE; side <= TARGET; side++) {
        for (Run *run = search->seed.runs[side]; run < search->seed.runs[side + 1]; run++) {
            if (run->dependent != context || !search->selected[run->head]) continue;
            run->label = vanishing >> side & 1 ? context : run->head;
            if (run->label == run->head) continue;
            found |= 1 << side;
            harmless = harmless && is_always_selected(search, run->head);
        }
    }
    return harmless && found == vanishing;
}

static int try_optional(Search *search, int32_t context) {
    static const int choices[] = {1 << SOURCE | 1 << TARGET, 1 << SOURCE, 1 << TARGET};
    if (take(search, 0, context)) return 1;
    for (int i = 0; i < 3; i++)
        if (label_edges(search, context, choices[i]) && take(search, 0, context)) return 1;
    label_edges(search, context, 0);
    return 0;
}

/* NULL without memory. */
EXPORT Search *pp_open_search(Pending *pending, int64_t max_rules) {
    Search *search = calloc(1, sizeof *search);
    if (search) *search = (Search){.pending = pending, .max_rules = max_rules};
    return search;
}

EXPORT void pp_close_search(Search *search) {
    free_seed(&search->seed);
    free(search->seed_text.data);
    free(search->flags.data);
    free(search->line.data);
    free(search->record.data);
    free(search);
}

/* Grow a pack from a longest pending line, and claim its rules. Returns that line's number, or 0
 * if none is left. */
EXPORT int64_t pp_grow(Search *search) {
    Seed *seed = &search->seed;
    size_t length;
    int64_t number = claim_longest(search->pending, &search->seed_text, &length);
    if (!number) return -pending_error(search->pending);
    if (!load_seed(seed, search->seed_text.data, length)) return -ENOMEM;
    size_t width = (size_t)seed->width;
    if (!enlarge(&search->flags, 3 * width) || !enlarge(&search->line, longest_line(seed)))
        return -ENOMEM;
    search->optional = memset(search->flags.data, 0, 2 * width);
    search->roots = search->optional + width;
    search->selected = search->roots + width;
    search->roots[0] = 1;
    search->missed_bytes = 0;

    const SeedTree *tree = &seed->joint;
    for (int32_t i = tree->size - 1; i >= 0 && search->missed_bytes <= MAX_MISSED_BYTES; i--)
        search->optional[tree->order[i]] = (uint8_t)try_optional(search, tree->order[i]);
    for (int32_t i = 0; i < tree->size && search->missed_bytes <= MAX_MISSED_BYTES; i++)
        search->roots[tree->order[i]] = (uint8_t)take(search, tree->order[i], NONE);
    return pending_error(search->pending) ? -pending_error(search->pending) : number;
}

/* Point to the record of a pack that may hold what was claimed, with each side's own tree or with
 * one for both. Returns its length, or 0 if there is no such pack. */
EXPORT int64_t pp_record(Search *search, int own_trees, void **record) {
    const Seed *seed = &search->seed;
    const SeedTree *trees[2] = {&seed->joint, &seed->joint};
    for (int side = SOURCE; side <= TARGET && own_trees && seed->constraints[SOURCE]; side++)
        trees[side] = &seed->sides[side];
    int64_t length = write_record(seed, trees, search->optional, search->roots, &search->record);
    *record = search->record.data;
    return length == NONE ? -ENOMEM : length;
}
