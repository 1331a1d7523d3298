/* The lookups of ngrams.h, for table.py. */
#include "ngrams.h"

#include "kernel.h"

EXPORT float pk_ngram_score(const NgramModel *model, const int32_t *context, int64_t length,
                            int32_t word, int32_t *matched) {
    return ngram_score(model, context, length, word, matched);
}

/* The sum for some words in a row, after a context. */
EXPORT double pk_ngram_total(const NgramModel *model, const int32_t *context, int64_t length,
                             const int32_t *words, int64_t count) {
    NgramState state;
    ngram_state(model, context, length, &state);
    double total = 0;
    for (int64_t i = 0; i < count; i++) total += ngram_advance(model, &state, words[i], &state);
    return total;
}
