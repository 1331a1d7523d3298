/* Scores of a log-linear chooser; linear.py trains one and says what the terms mean.
 * Any hash gives a place within the weights, so no damage to them leads outside. */
#ifndef PACKEDFMT_LINEAR_H
#define PACKEDFMT_LINEAR_H

#include <math.h>

#include "hashing.h"

/* Shared: `Chooser.struct` is one. */
typedef struct {
    const float *weights;
    uint64_t mask; /* one less than their number, which is a power of two */
} LinearModel;

/* The weight of one of a candidate's own features. */
static inline float linear_weight(const LinearModel *model, uint64_t feature) {
    return model->weights[feature & model->mask];
}

/* The sum for a candidate's own features. */
static inline float linear_sum(const LinearModel *model, const uint64_t *features, int64_t count) {
    float sum = 0;
    for (int64_t i = 0; i < count; i++) sum += linear_weight(model, features[i]);
    return sum;
}

/* The sum for one label of a candidate, crossed with each feature of the context. */
static inline float linear_crossed(const LinearModel *model, const uint64_t *context, int64_t count,
                                   uint64_t label) {
    float sum = 0;
    for (int64_t i = 0; i < count; i++) sum += linear_weight(model, hash_pair(label, context[i]));
    return sum;
}

/* Turns the scores of all of an example's candidates into natural log probabilities. */
static inline void linear_normalise(float *scores, int64_t count) {
    if (count < 1) return;
    float best = scores[0];
    for (int64_t i = 1; i < count; i++)
        if (scores[i] > best) best = scores[i];
    double total = 0;
    for (int64_t i = 0; i < count; i++) total += exp(scores[i] - best);
    float log_total = (float)log(total);
    for (int64_t i = 0; i < count; i++) scores[i] = scores[i] - best - log_total;
}

#endif
