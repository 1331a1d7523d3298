/* The inner loops of nbest.py. Candidates are numbered through all the lists; `starts` gives each
 * list's first, and then the end. No list is empty. */
#include "kernel.h"

/* Each candidate's weighted sum. `values` has a row for each feature. A linear algebra library
 * would add in an order that depends on the processor, and so break ties differently. */
EXPORT void pk_weighted_sums(const double *values, int64_t features, int64_t candidates,
                             const double *weights, double *restrict sums) {
    for (int64_t c = 0; c < candidates; c++) sums[c] = 0;
    for (int64_t f = 0; f < features; f++) {
        const double weight = weights[f], *row = values + f * candidates;
        if (weight != 0)
            for (int64_t c = 0; c < candidates; c++) sums[c] += weight * row[c];
    }
}

/* A candidate's score is a line in the step. Gives each list's leader at the step `-reach`, and
 * the steps below `reach` at which a taker replaces a loser. Returns how many those are, which is
 * fewer than the candidates, as each taker is steeper than the last. */
EXPORT int64_t pk_upper_envelopes(const double *heights, const double *slopes, const int64_t *starts,
                                  int64_t lists, double reach, int64_t *leaders, double *steps,
                                  int64_t *losers, int64_t *takers) {
    int64_t count = 0;
    for (int64_t list = 0; list < lists; list++) {
        int64_t first = starts[list], end = starts[list + 1], leader = first;
        double best = heights[first] - reach * slopes[first];
        for (int64_t c = first + 1; c < end; c++)
            if (heights[c] - reach * slopes[c] > best) best = heights[c] - reach * slopes[c], leader = c;
        leaders[list] = leader;
        for (double last = -reach;;) {
            int64_t taker = NONE;
            double step = reach;
            for (int64_t c = first; c < end; c++) {
                double gain = slopes[c] - slopes[leader], lead = heights[leader] - heights[c];
                if ((lead < step * gain) & (gain > 1e-9)) step = lead / gain, taker = c;
            }
            if (taker == NONE) break;
            steps[count] = last = step > last ? step : last;
            losers[count] = leader;
            takers[count++] = leader = taker;
        }
    }
    return count;
}
