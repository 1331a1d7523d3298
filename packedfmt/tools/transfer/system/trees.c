/* The best projective tree with one top (Eisner 1996). */
#include <stdlib.h>

#include "kernel.h"

/* A span from a head to another word, on either side. Either all of the head's subtree on that side
 * lies within it, or the other word is the head's dependent and may yet gain words further out. */
typedef struct {
    float score;
    int32_t split;
} Span;
typedef struct {
    Span *complete, *incomplete;
    int32_t words, *heads;
} Spans;

#define AT(table, head, end) (spans->table[(size_t)(head) * (size_t)spans->words + (size_t)(end)])

static void keep_better(Span *span, int is_first, float score, int32_t split) {
    if (is_first || score > span->score) *span = (Span){score, split};
}

static void fill(Spans *spans, const float *scores, int32_t head, int32_t end) {
    int32_t step = head < end ? 1 : -1;
    for (int32_t at = head; at != end; at += step)
        keep_better(&AT(incomplete, head, end), at == head,
                    AT(complete, head, at).score + AT(complete, end, at + step).score, at);
    AT(incomplete, head, end).score +=
        scores[(size_t)(head + 1) * (size_t)spans->words + (size_t)end];
    for (int32_t at = end; at != head; at -= step)
        keep_better(&AT(complete, head, end), at == end,
                    AT(incomplete, head, at).score + AT(complete, at, end).score, at);
}

static void read_heads(Spans *spans, int32_t head, int32_t end) {
    if (head == end) return;
    int32_t dependent = AT(complete, head, end).split,
            split = AT(incomplete, head, dependent).split;
    spans->heads[dependent] = head;
    read_heads(spans, head, split);
    read_heads(spans, dependent, split + (head < end ? 1 : -1));
    read_heads(spans, dependent, end);
}

/* `scores` has a row for being the top, and then one for each head. Gives 0, or -1 if memory is
 * short. */
EXPORT int64_t pk_best_heads(const float *scores, int32_t words, int32_t *heads) {
    size_t cells = (size_t)words * (size_t)words;
    Span *memory = calloc(2 * cells, sizeof *memory), top = {0, 0};
    if (!memory) return -1;
    Spans *spans = &(Spans){memory, memory + cells, words, heads};
    for (int32_t width = 1; width < words; width++)
        for (int32_t left = 0; left + width < words; left++) {
            fill(spans, scores, left, left + width);
            fill(spans, scores, left + width, left);
        }
    for (int32_t word = 0; word < words; word++)
        keep_better(
            &top, !word,
            scores[word] + AT(complete, word, 0).score + AT(complete, word, words - 1).score, word);
    heads[top.split] = -1;
    read_heads(spans, top.split, 0);
    read_heads(spans, top.split, words - 1);
    free(memory);
    return 0;
}
