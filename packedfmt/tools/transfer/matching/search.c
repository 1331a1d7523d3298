/* The rules that fit a sentence, under some roots of a batch. It walks the selections as unpacking
 * does, but a rule that fails is never grown, since more contexts cannot make it fit. */
#include "matching.h"

/* A call returns after about so much work, so that its caller can be interrupted. */
enum { WORK_A_CALL = 1 << 20 };

/* Shared. What is written: a line for each rule, a record for each rule, or one for each root.
 * A record is uint32s: its candidate, a figure, a count, and that many contexts' numbers.
 * The figure is the rule's size, or how many contexts the root's rules have between them. */
enum { LINES, SELECTIONS, USABLE };

/* Shared. Why a call returned. */
enum { FINISHED, PAUSED, NEEDS_ROOM, DECLINED };

/* Shared. A pack's index in the batch, and a root's number. */
typedef struct { int64_t pack, root; } Candidate;

/* Shared. After DECLINED, the caller does a candidate itself, but for its first `rules`. */
typedef struct { int64_t bytes, room, candidate, rules; } Outcome;

typedef struct {
    const Batch *batch;
    const Candidate *candidates;
    int64_t count, at, rules; /* `rules` are written for candidate `at` */
    int64_t loaded_pack, printed_pack;
    int entered;    /* the walk is under the root of candidate `at` */
    int32_t member; /* the walk stands on an untried rule, open from this member on; or NONE */
    const uint32_t *numbers;
    Selections walk;
    Embedding embedding;
    Printer printer;
    Scratch marks;
} Search;

EXPORT void pk_search_close(Search *search) {
    free_selections(&search->walk);
    free_embedding(&search->embedding);
    free_printer(&search->printer);
    free(search->marks.data);
    free(search);
}

/* NULL without memory. Candidates that name no root of the batch are passed over. */
EXPORT Search *pk_search_open(const Batch *batch, const Sentence *sentence,
                              const Candidate *candidates, int64_t count, int64_t max_size) {
    Search *search = calloc(1, sizeof *search);
    if (!search) return NULL;
    *search = (Search){batch, candidates, count, .loaded_pack = NONE, .printed_pack = NONE,
                       .walk.max_size = max_size};
    if (!open_embedding(&search->embedding, batch, sentence)) return search;
    pk_search_close(search);
    return NULL;
}

/* 1 on the candidate's smallest rule, 0 if it has none, or NO_MEMORY. */
static int enter_candidate(Search *search) {
    const Batch *batch = search->batch;
    Candidate candidate = search->candidates[search->at];
    Selections *walk = &search->walk;
    if (candidate.pack < 0 || candidate.pack >= batch->packs) return 0;
    if (candidate.pack != search->loaded_pack) {
        if (load_selections(walk, batch, candidate.pack) ||
            load_embedding(&search->embedding, candidate.pack))
            return NO_MEMORY;
        search->loaded_pack = candidate.pack;
        search->numbers = batch->numbers + batch->starts[candidate.pack].contexts;
    }
    int32_t root = 0, end = walk->trees.contexts;
    while (root < end) {
        int32_t middle = (root + end) / 2;
        if (search->numbers[middle] < candidate.root) root = middle + 1;
        else end = middle;
    }
    search->embedding.work += walk->trees.contexts;
    return root < walk->trees.contexts && search->numbers[root] == candidate.root &&
           is_root(&walk->trees, root) && enter_root(walk, root);
}

static void leave_candidate(Search *search) {
    search->at++;
    search->entered = 0;
    search->rules = 0;
}

/* The record of the contexts whose mark is IN. */
static char *put_record(const Search *search, const uint8_t *marks, int32_t figure, char *out) {
    uint32_t *record = (uint32_t *)out, count = 0;
    for (int32_t c = 0; c < search->walk.trees.contexts; c++)
        if (marks[c] == IN) record[3 + count++] = search->numbers[c];
    record[0] = (uint32_t)search->at;
    record[1] = (uint32_t)figure;
    record[2] = count;
    return (char *)(record + 3 + count);
}

static int try_rule(Search *search) {
    if (search->walk.size > search->walk.max_size) return FAILS;
    return embed(&search->embedding, &search->walk);
}

/* Mark IN the contexts that are in some rule that fits. The walk is on the root's smallest. */
static int mark_usable(Search *search, uint8_t *marks) {
    Selections *walk = &search->walk;
    const Trees *trees = &walk->trees;
    int result = try_rule(search);
    memcpy(marks, walk->state, (size_t)trees->contexts);
    if (result != FITS || (walk->size == walk->max_size && trees->parallel)) return result;

    /* If the largest rule fits, no other need be tried. */
    Decision before = {0, walk->trail_size, walk->size};
    for (int32_t c = 0; c < trees->contexts; c++) decide_context(walk, c, IN);
    if (try_rule(search) == FITS) memcpy(marks, walk->state, (size_t)trees->contexts);
    undo_decision(walk, before);

    for (int32_t c = 0; c < trees->contexts; c++) {
        if (walk->state[c] != FREE || marks[c] == IN) continue;
        before = (Decision){0, walk->trail_size, walk->size};
        decide_context(walk, c, IN);
        if ((result = try_rule(search)) == UNDECIDED) return result;
        if (result == FITS)
            for (int32_t i = before.trail; i < walk->trail_size; i++) marks[walk->trail[i]] = IN;
        undo_decision(walk, before);
        if (result == FAILS) decide_context(walk, c, OUT);
    }
    return FITS;
}

/* Write a root's record if a rule fits. FITS, FAILS, UNDECIDED or NO_MEMORY. */
static int write_usable(Search *search, char **out) {
    const Selections *walk = &search->walk;
    uint8_t *marks = reserve(&search->marks, (size_t)walk->trees.contexts);
    if (!marks) return NO_MEMORY;
    int32_t possible = 0;
    for (int32_t c = 0; c < walk->trees.contexts; c++) possible += walk->state[c] != OUT;
    int result = mark_usable(search, marks);
    if (result == FITS) *out = put_record(search, marks, possible, *out);
    return result;
}

/* Write the rule that the walk stands on if it fits, and move to the next one worth trying. */
static int write_rule(Search *search, int64_t kind, char **out) {
    Selections *walk = &search->walk;
    int result = try_rule(search);
    if (result == UNDECIDED) return result;
    if (result == FITS) {
        *out = kind == LINES ? print_rule(&search->printer, walk, *out)
                             : put_record(search, walk->state, walk->size, *out);
        search->rules++;
        leave_out_from(walk, search->member);
    }
    int32_t member = put_in_last_left_out(walk);
    search->member = member == NONE ? NONE : member + 1;
    return result;
}

/* The most that one line or record of the loaded pack takes, or NO_MEMORY. */
static int64_t room_needed(Search *search, int64_t kind) {
    if (kind != LINES) return (int64_t)sizeof(uint32_t) * (3 + search->walk.trees.contexts);
    if (search->printed_pack != search->loaded_pack) {
        if (load_printer(&search->printer, search->batch, search->loaded_pack)) return NO_MEMORY;
        search->printed_pack = search->loaded_pack;
    }
    return search->printer.longest;
}

/* Write on from where the last call stopped. Why it returned, or NO_MEMORY. */
EXPORT int64_t pk_search(Search *search, int64_t kind, char *buffer, int64_t room, Outcome *outcome) {
    char *out = buffer;
    *outcome = (Outcome){0};
    for (search->embedding.work = 0; search->at < search->count;) {
        if (search->embedding.work > WORK_A_CALL) return PAUSED;
        if (!search->entered) {
            if ((search->entered = enter_candidate(search)) == NO_MEMORY) return NO_MEMORY;
            search->member = search->entered ? 0 : NONE;
        }
        if (search->member == NONE) {
            leave_candidate(search);
            continue;
        }
        if ((outcome->room = room_needed(search, kind)) == NO_MEMORY) return NO_MEMORY;
        if (outcome->room > room - outcome->bytes) return outcome->bytes ? PAUSED : NEEDS_ROOM;
        int result = kind == USABLE ? write_usable(search, &out) : write_rule(search, kind, &out);
        if (result == NO_MEMORY) return NO_MEMORY;
        outcome->bytes = out - buffer;
        outcome->candidate = search->at;
        outcome->rules = search->rules;
        if (kind == USABLE || result == UNDECIDED) leave_candidate(search);
        if (result == UNDECIDED) return DECLINED;
    }
    return FINISHED;
}
