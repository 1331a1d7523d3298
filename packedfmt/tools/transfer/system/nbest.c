/* Reading the best derivations from a finished search. */
#include "lattice.h"

/* Many paths have the same words, so at most this many are looked at for each result. */
enum { PATHS_A_RESULT = 12 };

/* Scores a derivation anew, as the deep syntax model's gains on an arc hold for the best past only.
 */
static void replay(Search *search, int32_t suffix, Derivation *result) {
    const Scorer *scorer = &search->scorer;
    const Token *tokens = scorer->problem->tokens;
    float *features = memset(result->features, 0, sizeof result->features);
    State state;
    start_state(scorer, &state);
    result->key = 0;
    for (result->step_count = 0; suffix >= 0; suffix = search->suffixes.items[suffix].next) {
        Step step = search->arcs.items[search->suffixes.items[suffix].arc].step;
        int32_t first = scorer->options[step.option].first;
        if (step.first == first)
            start_option(scorer, &state, step.option, features);
        else
            state.open_count--;
        for (int32_t t = step.first; t < step.end; t++) {
            if (t > step.first) features[GAPS] += tokens[t].no_gap;
            put_token(scorer, &state, step.option, t, features);
            result->key = hash_pair(result->key, (uint64_t)tokens[t].form);
        }
        if (step.end < first + scorer->problem->options[step.option].length)
            open_gap(scorer, &state, step.option, step.end, features);
        note_lemmas(scorer, step.option, search->paths);
        result->steps[result->step_count++] =
            (Step){step.option, step.first - first, step.end - first};
    }
    end_sentence(scorer, &state, features);
    if (!scorer->problem->deep) return;
    score_paths(scorer, scorer->all, search->paths);
    EACH(word, scorer->all) features[DEEP] += search->paths->scores[word];
}

/* Puts an arc before a suffix, or before the end if that is -1. */
static int32_t lengthen(Search *search, int32_t suffix, int32_t arc) {
    if (!HAS_PLACE(search, search->suffixes)) return -1;
    float gain =
        search->arcs.items[arc].gain + (suffix < 0 ? 0 : search->suffixes.items[suffix].gain);
    search->suffixes.items[search->suffixes.count] = (Suffix){arc, suffix, gain};
    return search->suffixes.count++;
}

/* The best derivation that ends in a hypothesis and a suffix. Each turn not taken is queued. */
static int32_t complete(Search *search, int32_t hypothesis, int32_t suffix) {
    while (hypothesis && !search->failed) {
        int32_t best = search->hypotheses[hypothesis].best;
        for (int32_t at = search->hypotheses[hypothesis].arcs; at >= 0;
             at = search->arcs.items[at].next) {
            int32_t other = at == best ? -1 : lengthen(search, suffix, at);
            if (other < 0) continue;
            float before = search->hypotheses[search->arcs.items[at].from].score;
            push(search, (Entry){before + search->suffixes.items[other].gain, other, 0});
        }
        suffix = lengthen(search, suffix, best);
        hypothesis = search->arcs.items[best].from;
    }
    return suffix;
}

int64_t read_best(Search *search, Derivation *results, int64_t wanted) {
    int32_t whole = stack_number((int)search->scorer.problem->words, 0);
    int32_t from = whole * search->beam, suffix = -1;
    int64_t found = 0;
    search->heap.count = 0;
    if (!search->stacks[whole].count) return 0;
    for (int64_t paths = 0; found < wanted && paths < wanted * PATHS_A_RESULT; paths++) {
        suffix = complete(search, from, suffix);
        if (search->failed) break;
        replay(search, suffix, &results[found]);
        int64_t same = 0;
        while (results[same].key != results[found].key) same++;
        found += same == found;
        if (!search->heap.count) break;
        suffix = pop(search).item;
        from = search->arcs.items[search->suffixes.items[suffix].arc].from;
    }
    return found;
}
