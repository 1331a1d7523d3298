/* Training and batch scoring for linear.py, which has checked the examples. */
#include "linear.h"

#include "kernel.h"

/* Shared. Each `starts` has a last entry for the end. */
typedef struct {
    int64_t count;
    const uint64_t *context;
    const int64_t *context_starts, *candidate_starts; /* by example */
    const uint64_t *labels;
    const int64_t *label_starts; /* by candidate */
    const uint64_t *own;
    const int64_t *own_starts; /* by candidate */
    const int64_t *answers;    /* by example, counted from its first candidate */
} ExampleArrays;

/* A gradient below this would hardly move a weight, and most candidates soon have one. */
#define NEGLIGIBLE 1e-3f

EXPORT uint64_t pk_hash_text(const uint8_t *text, int64_t length) { return hash_text(text, length); }

/* Gives how many candidates the example has. */
static int64_t score_example(const LinearModel *model, const ExampleArrays *all, int64_t example,
                             float *scores) {
    const uint64_t *context = all->context + all->context_starts[example];
    int64_t width = all->context_starts[example + 1] - all->context_starts[example];
    int64_t first = all->candidate_starts[example], end = all->candidate_starts[example + 1];
    for (int64_t c = first; c < end; c++) {
        int64_t own = all->own_starts[c];
        float score = linear_sum(model, all->own + own, all->own_starts[c + 1] - own);
        for (int64_t l = all->label_starts[c]; l < all->label_starts[c + 1]; l++)
            score += linear_crossed(model, context, width, all->labels[l]);
        scores[c - first] = score;
    }
    return end - first;
}

EXPORT void pk_linear_scores(const LinearModel *model, const ExampleArrays *all, int32_t normalise,
                             float *scores) {
    for (int64_t example = 0; example < all->count; example++) {
        int64_t count = score_example(model, all, example, scores);
        if (normalise) linear_normalise(scores, count);
        scores += count;
    }
}

typedef struct {
    float *weights, *squares;
    uint64_t mask;
    float rate, l2;
} AdaGrad;

static inline void descend(const AdaGrad *state, uint64_t feature, float gradient) {
    uint64_t at = feature & state->mask;
    gradient += state->l2 * state->weights[at];
    state->squares[at] += gradient * gradient;
    state->weights[at] -= state->rate * gradient / sqrtf(state->squares[at]);
}

/* One step for each of the `chosen` examples; gives their summed loss. `tables` holds the weights
 * and then their summed squared gradients, which are above 0. `scores` has room for any example. */
EXPORT double pk_linear_train(float *tables, const ExampleArrays *all, const int64_t *chosen,
                              int64_t count, float *scores, int32_t bits, double rate, double l2) {
    uint64_t size = UINT64_C(1) << bits;
    const LinearModel model = {tables, size - 1};
    const AdaGrad state = {tables, tables + size, size - 1, (float)rate, (float)l2};
    double loss = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t example = chosen[i], first = all->candidate_starts[example];
        if (all->candidate_starts[example + 1] - first < 2) continue;
        int64_t candidates = score_example(&model, all, example, scores);
        linear_normalise(scores, candidates);
        loss -= scores[all->answers[example]];
        int64_t start = all->context_starts[example], end = all->context_starts[example + 1];
        for (int64_t k = 0, c = first; k < candidates; k++, c++) {
            float gradient = (float)exp(scores[k]) - (k == all->answers[example]);
            if (fabsf(gradient) < NEGLIGIBLE) continue;
            for (int64_t f = all->own_starts[c]; f < all->own_starts[c + 1]; f++)
                descend(&state, all->own[f], gradient);
            for (int64_t l = all->label_starts[c]; l < all->label_starts[c + 1]; l++)
                for (int64_t f = start; f < end; f++)
                    descend(&state, hash_pair(all->labels[l], all->context[f]), gradient);
        }
    }
    return loss;
}
