/* The scores of the steps by which a translation grows. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "search.h"

/* A word's gaps may hold what is below it, and what stands this near it in the source. */
enum { NEAR = 1 };
#define LARGEST_LOG_ODDS 30.0f

static int is_valid(const Problem *problem) {
    if (problem->words < 1 || problem->words > MAX_SOURCE) return 0;
    for (int word = 0; word < problem->words; word++) {
        int above = word, steps = 0;
        while (above >= 0 && above < problem->words && steps++ < MAX_SOURCE)
            above = problem->heads[above];
        if (above != -1) return 0;
    }
    int64_t tokens = 0;
    for (int64_t o = 0; o < problem->option_count; o++) {
        const Option *option = &problem->options[o];
        if (option->size < 1 || option->size > MAX_SIZE || option->length < 0 ||
            option->length > MAX_WORDS || tokens + option->length > problem->token_count)
            return 0;
        for (int slot = 0; slot < option->size; slot++)
            if (option->members[slot] < 0 || option->members[slot] >= problem->words) return 0;
        for (int t = 0; t < option->length; t++)
            if (problem->tokens[tokens++].slot >= option->size) return 0;
    }
    return 1;
}

static void prepare_order(Scorer *scorer) {
    const Problem *problem = scorer->problem;
    int words = (int)problem->words;
    for (int i = 0; i <= words; i++)
        for (int j = 0; j < words; j++) {
            float score = problem->successors[i * words + j];
            scorer->odds[i][j] = expf(fmaxf(fminf(score, LARGEST_LOG_ODDS), -LARGEST_LOG_ODDS));
        }
    for (int i = 0; i < words; i++) {
        for (int j = i + 1; j < words; j++) {
            float swap = problem->swaps[(i + 1) * words + j];
            scorer->before[i][j] = fminf(-swap, 0);
            scorer->before[j][i] = fminf(swap, 0);
        }
        for (int above = i; above >= 0; above = problem->heads[above])
            scorer->near[above] |= BIT(i);
        for (int j = 0; j < words; j++)
            if (abs(i - j) <= NEAR) scorer->near[i] |= BIT(j);
    }
}

/* Gives the option's score, as far as it is known without the words around it. */
static float prepare_option(Scorer *scorer, int32_t number, int32_t first) {
    const Problem *problem = scorer->problem;
    const Option *option = &problem->options[number];
    struct OptionFacts *facts = &scorer->options[number];
    *facts = (struct OptionFacts){.first = first, .lead = -1};
    for (int slot = 0; slot < option->size; slot++) {
        facts->members |= BIT(option->members[slot]);
        facts->near |= scorer->near[option->members[slot]];
    }
    facts->silent = facts->members;
    NgramState string = {0}, tags = {0};
    for (int32_t t = first; t < first + option->length; t++) {
        const Token *token = &problem->tokens[t];
        float features[SEARCH_FEATURES] = {0};
        if (problem->string)
            features[STRING] = ngram_advance(problem->string, &string, token->form, &string);
        if (problem->tags) features[TAGS] = ngram_advance(problem->tags, &tags, token->tag, &tags);
        scorer->rest[t] = weighted(scorer, features);
        if (token->slot < 0) continue;
        if (facts->lead < 0) facts->lead = option->members[token->slot];
        facts->silent &= ~BIT(option->members[token->slot]);
    }
    if (facts->lead < 0) facts->lead = __builtin_ctzll(facts->members);
    for (int32_t t = first + option->length - 2; t >= first; t--)
        scorer->rest[t] += scorer->rest[t + 1];
    return problem->option_scores[number] + (option->length ? scorer->rest[first] : 0);
}

/* A word is worth its best option, and its share of what the best larger one gains over those. */
static void estimate_words(Scorer *scorer) {
    const Problem *problem = scorer->problem;
    float alone[MAX_SOURCE], shares[MAX_SOURCE] = {0};
    for (int word = 0; word < MAX_SOURCE; word++) alone[word] = -1e6f;
    for (int64_t o = 0; o < problem->option_count; o++) {
        const struct OptionFacts *facts = &scorer->options[o];
        if (problem->options[o].size == 1)
            alone[facts->lead] = fmaxf(alone[facts->lead], facts->estimate);
    }
    for (int64_t o = 0; o < problem->option_count; o++) {
        float gain = scorer->options[o].estimate;
        EACH(word, scorer->options[o].members) gain -= alone[word];
        gain /= (float)problem->options[o].size;
        EACH(word, scorer->options[o].members) shares[word] = fmaxf(shares[word], gain);
    }
    EACH(word, scorer->all) scorer->future[word] = alone[word] + shares[word];
    for (int64_t o = 0; o < problem->option_count; o++)
        EACH(word, scorer->options[o].members) scorer->options[o].estimate -= scorer->future[word];
}

int open_scorer(Scorer *scorer, const Problem *problem) {
    memset(scorer, 0, sizeof *scorer);
    if (!is_valid(problem)) return -2;
    scorer->problem = problem;
    scorer->all = ~(Words)0 >> (MAX_SOURCE - problem->words);
    scorer->options = calloc((size_t)problem->option_count + 1, sizeof *scorer->options);
    scorer->rest = calloc((size_t)problem->token_count + 1, sizeof *scorer->rest);
    if (!scorer->options || !scorer->rest) return -1;
    prepare_order(scorer);
    for (int32_t o = 0, first = 0; o < problem->option_count;
         first += problem->options[o++].length) {
        float estimate = prepare_option(scorer, o, first);
        scorer->options[o].estimate = estimate;
    }
    estimate_words(scorer);
    return 0;
}

void close_scorer(Scorer *scorer) {
    free(scorer->options);
    free(scorer->rest);
}

float weighted(const Scorer *scorer, const float *features) {
    float sum = 0;
    for (int f = 0; f < SEARCH_FEATURES; f++) sum += scorer->problem->weights[f] * features[f];
    return sum;
}

void start_state(const Scorer *scorer, State *state) {
    const int32_t start = NGRAM_START;
    *state = (State){.last = -1};
    if (scorer->problem->string) ngram_state(scorer->problem->string, &start, 1, &state->string);
    if (scorer->problem->tags) ngram_state(scorer->problem->tags, &start, 1, &state->tags);
}

float precedence_cost(const Scorer *scorer, int word, Words later) {
    float cost = 0;
    EACH(other, later) cost += scorer->before[word][other];
    return cost;
}

float succession_total(const Scorer *scorer, const State *state) {
    float total = 0;
    EACH(word, scorer->all & ~state->placed) total += scorer->odds[state->last + 1][word];
    return total;
}

float future_score(const Scorer *scorer, const State *state) {
    float score = 0;
    EACH(word, scorer->all & ~state->covered) score += scorer->future[word];
    for (int i = 0; i < state->open_count; i++) score += state->open[i].estimate;
    return score;
}

static void place_word(const Scorer *scorer, State *state, int word, float *features) {
    features[SUCCESSION] +=
        logf(scorer->odds[state->last + 1][word] / succession_total(scorer, state));
    state->placed |= BIT(word);
    features[PRECEDENCE] += precedence_cost(scorer, word, scorer->all & ~state->placed);
}

void start_option(const Scorer *scorer, State *state, int32_t option, float *features) {
    const struct OptionFacts *facts = &scorer->options[option];
    if (state->open_count) {
        Words expected = scorer->options[state->open[state->open_count - 1].option].near;
        features[STRAYS] += (float)__builtin_popcountll(facts->members & ~expected);
    }
    /* Silent words have no place among a rule's anchors, so only those on their own are ordered. */
    if (facts->silent == facts->members) place_word(scorer, state, facts->lead, features);
    state->covered |= facts->members;
    state->placed |= facts->silent;
}

void put_token(const Scorer *scorer, State *state, int32_t option, int32_t number,
               float *features) {
    const Problem *problem = scorer->problem;
    const Token *token = &problem->tokens[number];
    if (problem->string)
        features[STRING] +=
            ngram_advance(problem->string, &state->string, token->form, &state->string);
    if (problem->tags)
        features[TAGS] += ngram_advance(problem->tags, &state->tags, token->tag, &state->tags);
    state->gap_is_empty = 0;
    if (token->slot < 0) return;
    int word = problem->options[option].members[token->slot];
    place_word(scorer, state, word, features);
    state->last = word;
}

void open_gap(const Scorer *scorer, State *state, int32_t option, int32_t token, float *features) {
    const struct OptionFacts *facts = &scorer->options[option];
    float cost = 0;
    EACH(word, facts->members & ~state->placed)
        cost += precedence_cost(scorer, (int)word, scorer->all & ~state->covered & ~facts->near);
    float estimate = scorer->rest[token] + scorer->problem->weights[PRECEDENCE] * cost;
    state->open[state->open_count++] = (OpenRule){option, token, estimate};
    state->gap_is_empty = 1;
    features[GAPS] += scorer->problem->tokens[token].gap;
}

void end_sentence(const Scorer *scorer, State *state, float *features) {
    const Problem *problem = scorer->problem;
    if (problem->string)
        features[STRING] +=
            ngram_advance(problem->string, &state->string, NGRAM_END, &state->string);
    if (problem->tags)
        features[TAGS] += ngram_advance(problem->tags, &state->tags, NGRAM_END, &state->tags);
}

void note_lemmas(const Scorer *scorer, int32_t number, Paths *paths) {
    const Option *option = &scorer->problem->options[number];
    const Token *tokens = scorer->problem->tokens + scorer->options[number].first;
    EACH(word, scorer->options[number].members) paths->lemmas[word] = SILENT;
    for (int t = 0; t < option->length; t++)
        if (tokens[t].slot >= 0) paths->lemmas[option->members[tokens[t].slot]] = tokens[t].lemma;
}

/* How much likelier a word's anchor is below the two anchors above it, as far as those are known.
 * It is 0 and not worked out unless the path has one of the `wanted` words. */
static int score_path(const Scorer *scorer, Words covered, Words wanted, const Paths *paths,
                      int word, float *score) {
    const NgramModel *deep = scorer->problem->deep;
    int32_t context[2], length = 0, lemma = paths->lemmas[word];
    Words path = BIT(word);
    *score = 0;
    if (lemma == SILENT) return 0;
    while (length < 2) {
        word = scorer->problem->heads[word];
        if (word < 0) {
            context[1 - length++] = NGRAM_START;
            break;
        }
        if (!(covered & BIT(word))) break;
        path |= BIT(word);
        if (paths->lemmas[word] != SILENT) context[1 - length++] = paths->lemmas[word];
    }
    if (!length || !(path & wanted)) return 0;
    *score = ngram_score(deep, context + 2 - length, length, lemma, NULL) -
             deep->unigrams[ngram_known(deep, lemma)].log10;
    return 1;
}

void score_paths(const Scorer *scorer, Words covered, Paths *paths) {
    EACH(word, covered)
        score_path(scorer, covered, covered, paths, (int)word, &paths->scores[word]);
}

float deep_gain(const Scorer *scorer, Words covered, int32_t option, Paths *paths) {
    const struct OptionFacts *facts = &scorer->options[option];
    Words after = covered | facts->members;
    float gain = 0, score;
    note_lemmas(scorer, option, paths);
    EACH(word, after & facts->near)
        if (score_path(scorer, after, facts->members, paths, (int)word, &score))
            gain += score - (covered & BIT(word) ? paths->scores[word] : 0);
    return gain;
}
