/* What search.py passes to the search, and gets back. search.py mirrors the shared parts. */
#ifndef PACKEDFMT_SYSTEM_SEARCH_H
#define PACKEDFMT_SYSTEM_SEARCH_H

#include "../../lm/ngrams.h"

enum { MAX_SOURCE = 64, MAX_SIZE = 4, MAX_WORDS = 8, MAX_OPEN = 2 };

/* The features that depend on how options are put together. */
enum { STRING, TAGS, DEEP, PRECEDENCE, SUCCESSION, GAPS, STRAYS, SEARCH_FEATURES };

/* A set of source words. */
typedef uint64_t Words;

/* Shared: a target word of an option. */
typedef struct {
    int32_t form, tag, lemma; /* its ids in the three language models */
    int32_t slot;             /* for an anchor, its source word's place in the option; else -1 */
    float gap, no_gap;        /* log probabilities that other words stand before it, or do not */
} Token;

/* Shared: one way to translate some source words. Its tokens follow those of the one before. */
typedef struct {
    int32_t size, length;
    int32_t members[MAX_SIZE];
} Option;

/* Shared. A language model may be NULL. Each matrix has a row for the start and one for each word.
 */
typedef struct {
    int64_t words, option_count, token_count, beam, pops;
    const int32_t *heads;
    const Option *options;
    const Token *tokens;
    const float *option_scores, *swaps, *successors, *weights;
    const NgramModel *string, *tags, *deep;
} Problem;

/* A rule that is interrupted by a gap. */
typedef struct {
    int32_t option, token; /* the token with which it goes on */
    float estimate;        /* of what is left of it */
} OpenRule;

/* What the future of a partial translation depends on, but for the deep syntax model. */
typedef struct {
    Words covered; /* by the options that have started */
    Words placed;  /* those whose anchors are out, or that have none */
    int32_t last;  /* the source word of the last anchor, or -1 */
    int32_t open_count, gap_is_empty;
    OpenRule open[MAX_OPEN];
    NgramState string, tags;
} State;

/* Putting out the tokens of an option from `first` up to `end`. */
typedef struct {
    int32_t option, first, end;
} Step;

/* What is worked out once for a problem. */
typedef struct {
    const Problem *problem;
    Words all;
    Words near[MAX_SOURCE];                 /* the words that are expected in a word's gaps */
    float before[MAX_SOURCE][MAX_SOURCE];   /* the cost of placing one word before another */
    float odds[MAX_SOURCE + 1][MAX_SOURCE]; /* exponentials of `successors` */
    float future[MAX_SOURCE];               /* an estimate of each word's score */
    struct OptionFacts {
        Words members, silent, near;
        int32_t first, lead; /* its first token, and the source word that it places first */
        float estimate;      /* of its score, less the `future` of its words */
    } *options;
    float *rest; /* by token: an estimate for it and those after it in its option */
} Scorer;

/* For each covered source word, its anchor's lemma or SILENT, and the score of its path. */
typedef struct {
    int32_t lemmas[MAX_SOURCE];
    float scores[MAX_SOURCE];
} Paths;
enum { SILENT = -1 };

#define BIT(word) ((Words)1 << (word))
#define EACH(word, set) \
    for (Words left_ = (set), word; left_ && (word = (Words)__builtin_ctzll(left_), 1); \
         left_ &= left_ - 1)

/* 0, or -1 if memory is short, or -2 if the problem's numbers are out of range. */
int open_scorer(Scorer *scorer, const Problem *problem);
void close_scorer(Scorer *scorer);

void start_state(const Scorer *scorer, State *state);
float precedence_cost(const Scorer *scorer, int word, Words later);
float succession_total(const Scorer *scorer, const State *state);
float future_score(const Scorer *scorer, const State *state);
float weighted(const Scorer *scorer, const float *features);

/* Each of these changes the state, and adds to the features. */
void start_option(const Scorer *scorer, State *state, int32_t option, float *features);
void put_token(const Scorer *scorer, State *state, int32_t option, int32_t token, float *features);
void open_gap(const Scorer *scorer, State *state, int32_t option, int32_t token, float *features);
void end_sentence(const Scorer *scorer, State *state, float *features);

void note_lemmas(const Scorer *scorer, int32_t option, Paths *paths);
void score_paths(const Scorer *scorer, Words covered, Paths *paths);
/* What the deep syntax model gains by an option. `paths` are scored for the words covered before.
 */
float deep_gain(const Scorer *scorer, Words covered, int32_t option, Paths *paths);

#endif
