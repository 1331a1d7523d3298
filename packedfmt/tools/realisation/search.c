/* The search, from the leaves up. For each head it finds the likeliest orders of the items, fills
 * each with the best phrases of those items, and keeps the phrases that score best together with
 * the string model. */
#include <stdlib.h>
#include <string.h>

#include "../lm/ngrams.h"
#include "ordering.h"

enum { ORDERS = 24, PHRASES = 8, EDGE = NGRAM_MAX_ORDER - 1, NO_PART = -1 };
/* What is so far below the best, in natural logarithms, is dropped. */
#define ORDER_MARGIN 7.0f
#define PHRASE_MARGIN 7.0f

/* Shared. The forms that the words may have, of which each has one at least. */
typedef struct {
    const int32_t *starts, *ids; /* the ids are the string model's */
    const float *scores;
} FormChoices;

typedef struct {
    float score;
    uint32_t placed;
    int8_t items[MAX_ITEMS];
} Order;

/* Words in a row. Only those at its ends matter to the string model. */
typedef struct {
    float score, opening; /* `opening` is the string model's part for the words in `first` */
    int32_t part, length, first[EDGE];
    NgramState state;
    Extent extent;
} Phrase;

typedef struct { int count; Phrase phrases[PHRASES]; } Phrases;

/* Two parts in a row; or, if `left` is NO_PART, the form whose number is `right`. */
typedef struct { int32_t left, right; } Part;

typedef struct {
    const Forest *forest;
    const LinearModel *model;
    const NgramModel *strings; /* may be NULL */
    float string_weight;
    int edge;         /* how many words of context the string model looks at */
    Phrases *best;    /* by word */
    Part *parts;
    int32_t part_count;
} Search;

/* Gives the place of a new entry among the `count` best, which descend, or -1. */
static int make_room(void *entries, size_t size, int *count, int most, float score) {
    char *bytes = entries;
    int at = *count;
    /* An entry starts with its score. Of equals, the earlier stays ahead. */
    while (at && *(float *)(bytes + (at - 1) * size) < score) at--;
    if (at == most) return -1;
    if (*count < most) ++*count;
    memmove(bytes + (at + 1) * size, bytes + at * size, (*count - at - 1) * size);
    return at;
}

static int best_orders(const LinearModel *model, const Family *family, Order *beam) {
    float before[2][MAX_ITEMS][MAX_ITEMS], scores[MAX_ITEMS];
    uint64_t features[MAX_FEATURES];
    int items = family->count, count = 1, open[MAX_ITEMS];
    for (int late = 0; late < 2; late++)
        for (int a = 0; a < items; a++)
            for (int b = 0; b < items; b++) {
                int unused = a == b || (late && (a == family->head || b == family->head));
                int width = unused ? 0 : precedence_features(family, a, b, late, features);
                before[late][a][b] = linear_sum(model, features, width);
            }

    memset(beam, 0, sizeof *beam);
    for (int step = 0; step < items; step++) {
        Order next[ORDERS];
        int found = 0;
        for (const Order *order = beam; order < beam + count; order++) {
            int late = order->placed >> family->head & 1, left = 0;
            int previous = step ? order->items[step - 1] : NO_ITEM;
            int earlier = step > 1 ? order->items[step - 2] : NO_ITEM;
            for (int item = 0; item < items; item++)
                if (!(order->placed >> item & 1)) open[left++] = item;
            for (int i = 0; i < left; i++) {
                int width = sequence_features(family, earlier, previous, open[i], order->placed, features);
                scores[i] = linear_sum(model, features, width);
                for (int j = 0; j < left; j++) scores[i] += before[late][open[i]][open[j]];
            }
            linear_normalise(scores, left);
            for (int i = 0; i < left; i++) {
                int at = make_room(next, sizeof *next, &found, ORDERS, order->score + scores[i]);
                if (at < 0) continue;
                next[at] = *order;
                next[at].score += scores[i];
                next[at].placed |= UINT32_C(1) << open[i];
                next[at].items[step] = (int8_t)open[i];
            }
        }
        for (count = found; count > 1 && next[count - 1].score < next[0].score - ORDER_MARGIN;) count--;
        memcpy(beam, next, count * sizeof *next);
    }
    return count;
}

static float string_score(const Search *search, NgramState *state, int32_t id) {
    return search->edge ? search->string_weight * ngram_advance(search->strings, state, id, state) : 0;
}

/* The first words of `right` are scored again, after those of `left`. */
static Phrase joined(const Search *search, const Phrase *left, const Phrase *right) {
    Phrase both = *left;
    both.score += right->score - right->opening;
    for (int i = 0; i < right->length && i < search->edge; i++) {
        float score = string_score(search, &both.state, right->first[i]);
        both.score += score;
        if (left->length + i < search->edge) {
            both.first[left->length + i] = right->first[i];
            both.opening += score;
        }
    }
    if (right->length > search->edge) both.state = right->state;
    both.length += right->length;
    both.extent = (Extent){left->extent.first, right->extent.last, both.length};
    return both;
}

/* Whether nothing that is added later can tell two phrases of the same words apart. */
static int same_ends(const Phrase *a, const Phrase *b) {
    return !memcmp(a->first, b->first, sizeof a->first) && a->state.length == b->state.length &&
           !memcmp(a->state.words, b->state.words, a->state.length * sizeof *a->state.words);
}

/* Gives where the phrase is kept, if it is. */
static Phrase *offer(Phrases *kept, const Phrase *phrase) {
    Phrase *all = kept->phrases;
    if (kept->count && phrase->score < all[0].score - PHRASE_MARGIN) return NULL;
    for (int i = 0; i < kept->count; i++)
        if (same_ends(&all[i], phrase)) {
            if (!(all[i].score < phrase->score)) return NULL;
            memmove(&all[i], &all[i + 1], (--kept->count - i) * sizeof *all);
            break;
        }
    int at = make_room(all, sizeof *all, &kept->count, PHRASES, phrase->score);
    if (at < 0) return NULL;
    all[at] = *phrase;
    return &all[at];
}

/* Adds at most PHRASES parts. */
static void extend(Search *search, Phrases *row, const Phrases *item) {
    Phrases longer;
    longer.count = 0;
    for (int l = 0; l < row->count; l++)
        for (int r = 0; r < item->count; r++) {
            Phrase both = joined(search, &row->phrases[l], &item->phrases[r]);
            both.part = l * PHRASES + r;
            offer(&longer, &both);
        }
    for (Phrase *both = longer.phrases; both < longer.phrases + longer.count; both++) {
        search->parts[search->part_count] = (Part){
            row->phrases[both->part / PHRASES].part, item->phrases[both->part % PHRASES].part};
        both->part = search->part_count++;
    }
    *row = longer;
}

/* Puts some dependents round the phrases that their head has so far. `words[0]` is the head. */
static void attach(Search *search, const int32_t *words, int count) {
    Family family;
    Order orders[ORDERS];
    Phrases kept;
    kept.count = 0;
    describe_family(search->forest, words[0], words, count, &family);
    int found = best_orders(search->model, &family, orders);
    for (const Order *order = orders; order < orders + found; order++) {
        Phrases row = search->best[words[order->items[0]]];
        for (int i = 1; i < count; i++) extend(search, &row, &search->best[words[order->items[i]]]);
        for (int i = 0; i < row.count; i++) {
            row.phrases[i].score += order->score;
            offer(&kept, &row.phrases[i]);
        }
    }
    search->best[words[0]] = kept;
}

static void realise_word(Search *search, const FormChoices *forms, int32_t word) {
    const Forest *forest = search->forest;
    search->best[word].count = 0;
    for (int32_t form = forms->starts[word]; form < forms->starts[word + 1]; form++) {
        Phrase own = {.part = search->part_count, .length = 1, .extent = {word, word, 1}};
        own.first[0] = forms->ids[form];
        own.opening = string_score(search, &own.state, forms->ids[form]);
        own.score = forms->scores[form] + own.opening;
        search->parts[search->part_count++] = (Part){NO_PART, form};
        offer(&search->best[word], &own);
    }
    /* Very many dependents are attached a few at a time, so the work grows only in proportion. */
    int32_t words[MAX_ITEMS] = {word}, end = forest->item_starts[word + 1];
    for (int32_t i = forest->item_starts[word]; i < end;) {
        int count = 1;
        for (; i < end && count < MAX_ITEMS; i++)
            if (forest->items[i] != word) words[count++] = forest->items[i];
        if (count > 1) attach(search, words, count);
    }
    forest->extents[word] = search->best[word].phrases[0].extent;
}

static int32_t best_sentence(const Search *search) {
    const int32_t marker = NGRAM_START;
    Phrase start = {.length = EDGE};
    if (search->edge) ngram_state(search->strings, &marker, 1, &start.state);
    int32_t part = NO_PART;
    float best = 0;
    for (int i = 0; i < search->best[0].count; i++) {
        Phrase whole = joined(search, &start, &search->best[0].phrases[i]);
        float score = whole.score + string_score(search, &whole.state, NGRAM_END);
        if (!i || score > best) best = score, part = search->best[0].phrases[i].part;
    }
    return part;
}

/* The forest is one tree, each of whose words has a higher number than its head. `out` gets the
 * numbers of the chosen forms, in sentence order. */
EXPORT int64_t pk_realise(const Forest *forest, const FormChoices *forms, const LinearModel *model,
                          const NgramModel *strings, double string_weight, int32_t *out) {
    size_t words = (size_t)forest->count;
    Search search = {forest, model, strings, (float)string_weight, 0, NULL, NULL, 0};
    search.edge = strings ? (int)strings->order - 1 : 0;
    search.best = malloc(words * sizeof *search.best);
    search.parts = malloc((forms->starts[words] + words * ORDERS * PHRASES) * sizeof(Part));
    int32_t *waiting = malloc(words * sizeof *waiting);
    int64_t status = search.best && search.parts && waiting ? 0 : NO_MEMORY;
    if (!status) {
        for (int32_t word = (int32_t)words; word--;) realise_word(&search, forms, word);
        waiting[0] = best_sentence(&search);
        for (int32_t count = 1; count;) {
            Part part = search.parts[waiting[--count]];
            if (part.left == NO_PART) *out++ = part.right;
            else waiting[count++] = part.right, waiting[count++] = part.left;
        }
    }
    free(search.best), free(search.parts), free(waiting);
    return status;
}
