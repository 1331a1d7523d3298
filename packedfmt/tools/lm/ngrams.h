/* Lookups in a table of n-grams, as table.py writes it. Scores are logarithms to base 10.
 *
 * A context lists its words in reading order, or from the top of the tree down: the nearest is
 * last. A word is an id from `NgramTable.ids`; any other number counts as NGRAM_UNKNOWN.
 * No content of the arrays can lead outside them. */
#ifndef PACKEDFMT_NGRAMS_H
#define PACKEDFMT_NGRAMS_H

#include <stddef.h>

#include "../learning/hashing.h"

enum { NGRAM_UNKNOWN, NGRAM_START, NGRAM_END, NGRAM_MAX_ORDER = 6 };

typedef struct { float log10, backoff; } NgramEntry;

/* The key of an n-gram is its last word, hashed with each word before it in turn. The keys ascend,
 * each at its bucket or as soon after it as there is room. An empty slot has the highest key. */
typedef struct { uint64_t key; NgramEntry entry; } NgramSlot;

/* Shared: `NgramTable.struct` is one. */
typedef struct {
    const NgramEntry *unigrams; /* by word; at least the three markers */
    const NgramSlot *slots;     /* the longer n-grams */
    int64_t words, slot_count, buckets, order;
} NgramModel;

/* All that the next word's score depends on. States are equal if `length` and so many words are. */
typedef struct {
    int32_t length;
    int32_t words[NGRAM_MAX_ORDER - 1];  /* the nearest is FIRST */
    float backoffs[NGRAM_MAX_ORDER - 1]; /* of the nearest word, of the nearest two, ... */
} NgramState;

static inline int32_t ngram_known(const NgramModel *model, int32_t word) {
    return word >= 0 && word < model->words ? word : NGRAM_UNKNOWN;
}

static inline const NgramEntry *ngram_find(const NgramModel *model, uint64_t key) {
    uint64_t at = (key >> 32) * (uint64_t)model->buckets >> 32;
    for (; at < (uint64_t)model->slot_count; at++)
        if (model->slots[at].key >= key)
            return model->slots[at].key == key ? &model->slots[at].entry : NULL;
    return NULL;
}

/* The state after a context of any length. For a sentence's start, that is NGRAM_START alone. */
static inline void ngram_state(const NgramModel *model, const int32_t *context, int64_t length,
                               NgramState *state) {
    uint64_t key = 0;
    int32_t kept = 0;
    for (; kept < length && kept < model->order - 1; kept++) {
        int32_t word = ngram_known(model, context[length - 1 - kept]);
        key = kept ? hash_pair(key, (uint64_t)word) : (uint64_t)word;
        const NgramEntry *entry = kept ? ngram_find(model, key) : &model->unigrams[word];
        if (!entry) break;
        state->words[kept] = word;
        state->backoffs[kept] = entry->backoff;
    }
    state->length = kept;
}

/* The score of a word, and the state after it: the fastest way along a string or down a path.
 * `after` may be `before`. */
static inline float ngram_advance(const NgramModel *model, const NgramState *before, int32_t word,
                                  NgramState *after) {
    NgramState next = {1, {ngram_known(model, word)}, {0}};
    const NgramEntry *entry = &model->unigrams[next.words[0]], *longer;
    uint64_t key = (uint64_t)next.words[0];
    int32_t used = 0;
    next.backoffs[0] = entry->backoff;
    while (used < before->length) {
        key = hash_pair(key, (uint64_t)before->words[used]);
        if (!(longer = ngram_find(model, key))) break;
        entry = longer;
        if (++used < model->order - 1) {
            next.words[used] = before->words[used - 1];
            next.backoffs[used] = entry->backoff;
        }
    }
    next.length = used < model->order - 1 ? used + 1 : (int32_t)model->order - 1;
    float score = entry->log10;
    for (; used < before->length; used++) score += before->backoffs[used];
    *after = next;
    return score;
}

/* The score of a word after a context of any length, even 0. Unless it is NULL, `matched` gets the
 * length of the longest listed n-gram that ends in the word, from 1. Later words depend on no more
 * than the last `matched` words, and on no more than `order - 1`. */
static inline float ngram_score(const NgramModel *model, const int32_t *context, int64_t length,
                                int32_t word, int32_t *matched) {
    word = ngram_known(model, word);
    const NgramEntry *entry = &model->unigrams[word], *longer;
    int64_t most = length < model->order - 1 ? length : model->order - 1;
    uint64_t key = (uint64_t)word;
    int32_t used = 0;
    for (; used < most; used++, entry = longer) {
        key = hash_pair(key, (uint64_t)ngram_known(model, context[length - 1 - used]));
        if (!(longer = ngram_find(model, key))) break;
    }
    if (matched) *matched = used + 1;
    float score = entry->log10;
    for (int32_t i = 0; used < most && i < most; i++) {
        int32_t earlier = ngram_known(model, context[length - 1 - i]);
        key = i ? hash_pair(key, (uint64_t)earlier) : (uint64_t)earlier;
        if (i < used) continue;
        if (!(entry = i ? ngram_find(model, key) : &model->unigrams[earlier])) break;
        score += entry->backoff;
    }
    return score;
}

#endif
