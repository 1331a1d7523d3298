/* A beam search that puts out a translation from left to right, taking source words in any order.
 *
 * A rule may be interrupted, so that other rules fill its gap (Galley and Manning 2010). There is a
 * stack for each number of covered words and each level. Hypotheses in the same state are
 * recombined, and keep all their arcs, from which the best derivations are read. */
#include <math.h>

#include "kernel.h"
#include "lattice.h"

/* The log of the chance below which a gap is not tried. */
#define UNLIKELY_GAP (-4.0f)

static uint64_t state_key(const State *state) {
    uint64_t key = hash_pair(state->covered, (uint64_t)(2 * state->last + state->gap_is_empty));
    for (int i = 0; i < state->open_count; i++)
        key = hash_pair(key, (uint64_t)state->open[i].token);
    for (int i = 0; i < state->string.length; i++)
        key = hash_pair(key, (uint64_t)state->string.words[i]);
    for (int i = 0; i < state->tags.length; i++)
        key = hash_pair(key, ~(uint64_t)state->tags.words[i]);
    return key;
}

/* Offers the state that a step leads to. All whole translations meet in one hypothesis. */
static void offer(Search *search, int32_t from, Step step, const State *reached, float gain) {
    const Scorer *scorer = &search->scorer;
    State state = *reached;
    int is_whole = state.covered == scorer->all && !state.open_count;
    /* Neither a gap nor the whole translation may stay empty. */
    if (state.covered == scorer->all && (state.gap_is_empty || (is_whole && state.last < 0)))
        return;
    if (is_whole) {
        float features[SEARCH_FEATURES] = {0};
        end_sentence(scorer, &state, features);
        gain += weighted(scorer, features);
    }
    float score = search->hypotheses[from].score + gain,
          outlook = score + future_score(scorer, &state);
    int32_t number = stack_number(__builtin_popcountll(state.covered), level(&state)), at = 0;
    Stack *stack = &search->stacks[number];
    Hypothesis *all = search->hypotheses + number * search->beam;
    if (!is_whole && stack->count == search->beam && !(outlook > stack->floor)) return;
    if (!HAS_PLACE(search, search->arcs)) return;

    uint64_t key = is_whole ? 0 : state_key(&state);
    while (at < stack->count && all[at].key != key) at++;
    int is_new = at == stack->count;
    if (is_new) at = stack->count < search->beam ? stack->count++ : stack->worst;
    int32_t arc = search->arcs.count++;
    search->arcs.items[arc] = (Arc){step, from, is_new ? -1 : all[at].arcs, gain};
    all[at].arcs = arc;
    if (!is_new && !(score > all[at].score)) return;
    all[at] = (Hypothesis){state, key, score, outlook, arc, arc};
    if (stack->count < search->beam) return;
    stack->worst = 0;
    for (int32_t i = 1; i < stack->count; i++)
        if (all[i].outlook < all[stack->worst].outlook) stack->worst = i;
    stack->floor = all[stack->worst].outlook;
}

/* Puts out an option's tokens from `first` on, and offers each place at which it may stop. */
static void run(Search *search, int32_t from, State *state, Step step, int way, float gain,
                float *features) {
    const Scorer *scorer = &search->scorer;
    const Token *tokens = scorer->problem->tokens;
    int32_t end = scorer->options[step.option].first + scorer->problem->options[step.option].length;
    int may_stop = way == WITH_GAP || step.first > scorer->options[step.option].first;
    for (step.end = step.first; step.end < end;) {
        if (tokens[step.end].slot >= 0) {
            if (way == WITH_GAP) return;
            may_stop = 1;
        }
        put_token(scorer, state, step.option, step.end++, features);
        if (step.end == end) break;
        if (may_stop && state->open_count < MAX_OPEN && tokens[step.end].gap > UNLIKELY_GAP) {
            State opened = *state;
            float gap[SEARCH_FEATURES] = {0};
            open_gap(scorer, &opened, step.option, step.end, gap);
            offer(search, from, step, &opened,
                  gain + weighted(scorer, features) + weighted(scorer, gap));
        }
        features[GAPS] += tokens[step.end].no_gap;
    }
    offer(search, from, step, state, gain + weighted(scorer, features));
}

static void resume(Search *search, int32_t from) {
    State state = search->hypotheses[from].state;
    if (!state.open_count || state.gap_is_empty) return;
    OpenRule open = state.open[--state.open_count];
    float features[SEARCH_FEATURES] = {0};
    run(search, from, &state, (Step){open.option, open.token, 0}, DIRECTLY, 0, features);
}

static void start(Search *search, int32_t from, int32_t option, int way) {
    const Scorer *scorer = &search->scorer;
    State state = search->hypotheses[from].state;
    float features[SEARCH_FEATURES] = {0};
    if (scorer->problem->deep)
        features[DEEP] =
            deep_gain(scorer, state.covered, option, &search->paths[from % search->beam]);
    start_option(scorer, &state, option, features);
    Step step = {option, scorer->options[option].first, 0};
    run(search, from, &state, step, way, scorer->problem->option_scores[option], features);
}

/* Queues the first option from `at` on in its list that the hypothesis can take. */
static void queue_start(Search *search, int32_t from, int32_t list, int32_t at, float outlook) {
    Words covered = search->hypotheses[from].state.covered;
    for (; at < search->list_starts[list + 1]; at++)
        if (!(search->scorer.options[search->openings[at].option].members & covered)) {
            push(search, (Entry){outlook + search->openings[at].estimate, from, at});
            return;
        }
}

/* Tries the most promising pairs of a hypothesis and an option, as in cube pruning. */
static void start_best(Search *search, int32_t stack, int way, int64_t pops) {
    const Scorer *scorer = &search->scorer;
    const float *weights = scorer->problem->weights;
    search->heap.count = 0;
    for (int32_t i = 0, from = stack * search->beam; i < search->stacks[stack].count; i++, from++) {
        const State *state = &search->hypotheses[from].state;
        float total = succession_total(scorer, state);
        EACH(word, scorer->all & ~state->covered) {
            int32_t list = way * MAX_SOURCE + (int32_t)word;
            if (search->list_starts[list] == search->list_starts[list + 1]) continue;
            Words later =
                scorer->all & ~state->placed & ~(way == WITH_GAP ? scorer->near[word] : 0);
            float outlook = search->hypotheses[from].outlook;
            outlook += weights[PRECEDENCE] * precedence_cost(scorer, (int)word, later);
            if (way == DIRECTLY)
                outlook += weights[SUCCESSION] * logf(scorer->odds[state->last + 1][word] / total);
            queue_start(search, from, list, search->list_starts[list], outlook);
        }
    }
    /* An option may be refused for leaving the translation empty, so the last word tries on. */
    int is_last = stack == stack_number((int)scorer->problem->words - 1, 0) && way == DIRECTLY;
    while ((pops-- > 0 || (is_last && !search->stacks[stack + LEVELS].count)) &&
           search->heap.count) {
        Entry entry = pop(search);
        const Opening *next = &search->openings[entry.at];
        start(search, entry.item, next->option, way);
        queue_start(search, entry.item, next->list, entry.at + 1, entry.priority - next->estimate);
    }
}

static void find_paths(Search *search, int32_t hypothesis) {
    Paths *paths = &search->paths[hypothesis % search->beam];
    for (int32_t at = hypothesis; at;) {
        const Arc *arc = &search->arcs.items[search->hypotheses[at].best];
        note_lemmas(&search->scorer, arc->step.option, paths);
        at = arc->from;
    }
    score_paths(&search->scorer, search->hypotheses[hypothesis].state.covered, paths);
}

static void expand(Search *search, int covered, int level) {
    int open = (level + 1) / 2;
    const Problem *problem = search->scorer.problem;
    int32_t number = stack_number(covered, level), first = number * search->beam;
    Stack *stack = &search->stacks[number];
    for (int32_t i = 0; i < stack->count; i++) resume(search, first + i);
    if (covered == problem->words) return;
    for (int32_t i = 0; problem->deep && i < stack->count; i++) find_paths(search, first + i);
    start_best(search, number, DIRECTLY, problem->pops >> open);
    if (open < MAX_OPEN) start_best(search, number, WITH_GAP, problem->pops >> (open + 2));
}

static int by_list_and_estimate(const void *left, const void *right) {
    const Opening *one = left, *other = right;
    if (one->list != other->list) return one->list - other->list;
    if (one->estimate != other->estimate) return one->estimate > other->estimate ? -1 : 1;
    return one->option - other->option;
}

static void list_openings(Search *search) {
    const Problem *problem = search->scorer.problem;
    int32_t count = 0;
    for (int32_t o = 0; o < problem->option_count; o++) {
        const struct OptionFacts *facts = &search->scorer.options[o];
        const Token *tokens = problem->tokens + facts->first;
        float estimate = isnan(facts->estimate) ? -INFINITY : facts->estimate, gap = UNLIKELY_GAP;
        search->openings[count++] = (Opening){estimate, facts->lead, o};
        for (int t = 1; t < problem->options[o].length && tokens[t - 1].slot < 0; t++)
            gap = fmaxf(gap, tokens[t].gap);
        if (gap > UNLIKELY_GAP)
            search->openings[count++] =
                (Opening){estimate + problem->weights[GAPS] * gap, MAX_SOURCE + facts->lead, o};
    }
    qsort(search->openings, (size_t)count, sizeof *search->openings, by_list_and_estimate);
    for (int32_t list = 0, at = 0; list <= WAYS * MAX_SOURCE; list++) {
        while (at < count && search->openings[at].list < list) at++;
        search->list_starts[list] = at;
    }
}

/* How many derivations were found, or what `open_scorer` gives for an error. */
EXPORT int64_t pk_translate(const Problem *problem, Derivation *results, int64_t wanted) {
    if (problem->beam < 1 || problem->beam > MAX_BEAM) return -2;
    Search *search = calloc(1, sizeof *search);
    if (!search) return -1;
    int64_t status = open_scorer(&search->scorer, problem);
    if (!status) {
        search->beam = (int32_t)problem->beam;
        size_t places = (size_t)stack_number((int)problem->words + 1, 0) * (size_t)search->beam;
        search->hypotheses = malloc(places * sizeof *search->hypotheses);
        search->openings =
            malloc(((size_t)problem->option_count * WAYS + 1) * sizeof *search->openings);
        search->failed = !search->hypotheses || !search->openings;
    }
    if (!status && !search->failed) {
        list_openings(search);
        search->hypotheses[0] = (Hypothesis){.best = -1, .arcs = -1};
        start_state(&search->scorer, &search->hypotheses[0].state);
        search->stacks[0].count = 1;
        for (int covered = 0; covered <= problem->words; covered++)
            for (int level = LEVELS - 1; level >= 0; level--) expand(search, covered, level);
        status = read_best(search, results, wanted);
    }
    if (search->failed) status = -1;
    close_scorer(&search->scorer);
    free(search->hypotheses);
    free(search->openings);
    free(search->arcs.items);
    free(search->heap.items);
    free(search->suffixes.items);
    free(search);
    return status;
}
