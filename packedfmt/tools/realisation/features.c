/* The features of the order model, and its training examples. */
#include <string.h>

#include "ordering.h"

/* A template names up to four properties, each of one party. */
enum { THIS = 1, OTHER, EARLIER, HEAD, ABOVE, PARTIES };
typedef uint8_t Template[4];
#define T(property) (THIS << 4 | (property))
#define O(property) (OTHER << 4 | (property))
#define E(property) (EARLIER << 4 | (property))
#define H(property) (HEAD << 4 | (property))
#define A(property) (ABOVE << 4 | (property))
#define COUNT(templates) ((int)(sizeof(templates) / sizeof(Template)))

/* The other item is one that comes later, at any distance. */
static const Template PRECEDENCE[] = {
    {T(RELATION), O(RELATION)},
    {T(RELATION), O(RELATION), H(TAG), H(RELATION)},
    {T(RELATION), O(RELATION), H(LEMMA)},
    {T(RELATION), O(RELATION), H(FEATURES), H(RELATION)},
    {T(RELATION), O(RELATION), H(RELATIONS_BELOW)},
    {T(RELATION), O(RELATION), H(RELATION), A(LEMMA)},
    {T(RELATION), O(RELATION), T(TAG), O(TAG)},
    {T(RELATION), O(RELATION), T(SIZE), O(SIZE)},
    {T(RELATION), O(RELATION), T(FEATURES), O(FEATURES)},
    {T(RELATION), O(RELATION), T(FIRST_LEMMA), O(FIRST_LEMMA)},
    {T(RELATION), O(RELATION), T(LAST_LEMMA), O(LAST_LEMMA)},
    {T(LEMMA), O(LEMMA)},
    {T(LEMMA), O(LEMMA), H(LEMMA)},
    {T(FIRST_LEMMA), O(FIRST_LEMMA), H(LEMMA)},
    {T(SIZE), O(SIZE)},
};
/* These are used both ways round. */
static const Template ONE_SIDED[] = {
    {T(RELATION), O(RELATION), T(LEMMA)},
    {T(RELATION), O(RELATION), T(SIZE)},
    {T(RELATION), O(RELATION), T(ENDING), T(TAG)},
    {T(RELATION), O(RELATION), T(RELATIONS_BELOW)},
    {T(RELATION), O(RELATION), T(FIRST_LEMMA)},
    {T(RELATION), O(RELATION), T(LAST_LEMMA)},
    {T(LEMMA), O(TAG)},
    {T(LEMMA), O(FIRST_LEMMA)},
    {T(LEMMA), T(FIRST_LEMMA), O(RELATION)},
    {T(LEMMA), T(LAST_LEMMA), O(RELATION)},
    {T(LEMMA), O(RELATION), H(RELATION), H(TAG)},
};
/* The other item is the one just before, and the earlier one is before that. */
static const Template SEQUENCE[] = {
    {T(RELATION), O(RELATION)},
    {T(RELATION), O(RELATION), H(TAG), H(RELATION)},
    {T(RELATION), O(RELATION), H(RELATIONS_BELOW)},
    {T(RELATION), O(RELATION), H(LEMMA)},
    {T(RELATION), O(RELATION), E(RELATION)},
    {T(RELATION), O(RELATION), E(RELATION), H(TAG)},
    {T(RELATION), O(RELATION), T(TAG), O(TAG)},
    {T(RELATION), O(RELATION), T(LEMMA)},
    {T(RELATION), O(RELATION), O(LEMMA)},
    {T(RELATION), O(RELATION), T(FEATURES)},
    {T(RELATION), O(RELATION), O(FEATURES)},
    {T(RELATION), O(RELATION), O(SIZE), T(TAG)},
    {T(RELATION), T(SIZE), O(LAST_LEMMA)},
    {T(RELATION), O(LEMMA), E(RELATION)},
    {T(LEMMA), O(RELATION), E(RELATION)},
    {T(TAG), O(TAG), E(TAG)},
    {T(LEMMA), O(LEMMA)},
    {T(LEMMA), O(LAST_LEMMA)},
    {T(FIRST_LEMMA), O(FIRST_LEMMA)},
    {T(FIRST_LEMMA), O(LAST_LEMMA)},
    {T(FIRST_LEMMA), O(LAST_TAG)},
    {T(FIRST_LEMMA), O(RELATION), T(RELATION)},
    {T(FIRST_TAG), O(LAST_LEMMA)},
    {T(FIRST_TAG), O(LAST_TAG), T(RELATION), O(RELATION)},
};

static int fill(const Template *templates, int count, const Item *const *parties, uint64_t seed,
                uint64_t *out) {
    for (int t = 0; t < count; t++) {
        uint64_t hash = seed << 8 | (uint64_t)t;
        for (int i = 0; i < 4 && templates[t][i]; i++) {
            hash = (hash ^ hash >> 29) * UINT64_C(0x9e3779b97f4a7c15);
            hash += parties[templates[t][i] >> 4]->of[templates[t][i] & 15];
        }
        out[t] = hash_pair(seed, hash);
    }
    return count;
}

int precedence_features(const Family *family, int item, int later, int late, uint64_t *out) {
    const Item *pair[] = {&family->items[item], &family->items[later]};
    const Item *parties[PARTIES] = {NULL, pair[0], pair[1], NULL, &family->whole, &family->above};
    int count = fill(PRECEDENCE, COUNT(PRECEDENCE), parties, 2 + late, out);
    for (int side = 0; side < 2; side++) {
        uint64_t seed = 4 + 2 * side + late;
        parties[THIS] = pair[side], parties[OTHER] = pair[!side];
        count += fill(ONE_SIDED, COUNT(ONE_SIDED), parties, seed, out + count);
        seed = hash_pair(hash_pair(seed, pair[0]->of[RELATION]), pair[1]->of[RELATION]);
        for (int f = 0; f < MAX_WORD_FEATURES && pair[side]->each_feature[f]; f++)
            out[count++] = hash_pair(seed, pair[side]->each_feature[f]);
    }
    return count;
}

int sequence_features(const Family *family, int earlier, int previous, int item, uint32_t placed,
                      uint64_t *out) {
    int late = placed >> family->head & 1, left = 0;
    /* A choice must look ahead, as the last item has to be taken however badly it fits. */
    uint64_t relations = late, tags = late, marks = late;
    for (int i = 0; i < family->count; i++)
        if (i != item && !(placed >> i & 1)) {
            const uint64_t *of = family->items[i].of;
            left++;
            relations += of[RELATION], tags += of[TAG];
            marks += of[SIZE] == 1 && i != family->head ? of[LEMMA] : of[RELATION];
        }
    const Item *parties[PARTIES] = {
        NULL,
        &family->items[item],
        previous == NO_ITEM ? &family->edge : &family->items[previous],
        earlier == NO_ITEM ? &family->edge : &family->items[earlier],
        &family->whole,
        &family->above,
    };
    int count = fill(SEQUENCE, COUNT(SEQUENCE), parties, 8 + late, out);
    uint64_t place = hash_pair(2 * (left < 5 ? left : 5) + late, parties[THIS]->of[RELATION]);
    out[count++] = hash_pair(place, parties[OTHER]->of[RELATION]);
    out[count++] = hash_pair(place, parties[THIS]->of[LEMMA]);
    out[count++] = hash_pair(place, relations);
    out[count++] = hash_pair(place + 1, marks);
    out[count++] = hash_pair(place + parties[THIS]->of[TAG], tags);
    out[count++] = hash_pair(place + parties[OTHER]->of[RELATION], relations);
    return count;
}

static uint64_t size_class(int32_t size) {
    return size < 5 ? size : size < 7 ? 5 : size < 10 ? 6 : size < 15 ? 7 : 8;
}

/* A hash of the set of relations to a word's dependents. */
static uint64_t relations_below(const Forest *forest, int32_t word) {
    uint64_t set = 0;
    for (int32_t i = forest->item_starts[word]; i < forest->item_starts[word + 1]; i++) {
        uint64_t relation = forest->words[forest->items[i]].relation;
        if (forest->items[i] != word)
            set |= UINT64_C(1) << (relation & 63) | UINT64_C(1) << (relation >> 6 & 63);
    }
    return hash_pair(1, set);
}

static Item describe(const Forest *forest, int32_t word, Extent extent, uint64_t below) {
    const WordHashes *own = &forest->words[word];
    const WordHashes *first = &forest->words[extent.first], *last = &forest->words[extent.last];
    return (Item){
        {own->relation, own->tag, own->lemma, own->features, own->ending, size_class(extent.size),
         below, first->lemma, first->tag, last->lemma, last->tag},
        own->each_feature,
    };
}

void describe_family(const Forest *forest, int32_t head, const int32_t *words, int count,
                     Family *family) {
    int32_t up = forest->heads[head];
    memset(&family->edge, 0, sizeof family->edge);
    family->count = count;
    family->whole = describe(forest, head, (Extent){head, head, 1}, relations_below(forest, head));
    family->above = up < 0 ? family->edge : describe(forest, up, (Extent){up, up, 1}, 0);
    for (int i = 0; i < count; i++) {
        int32_t word = words[i];
        if (word == head) {
            family->head = i;
            family->items[i] = family->whole;
            family->items[i].of[RELATION] = 1;
        } else {
            uint64_t below = relations_below(forest, word);
            family->items[i] = describe(forest, word, forest->extents[word], below);
        }
    }
}

/* Shared. Room for `room` features, and for as many candidates and examples as they may make. */
typedef struct {
    int64_t room, examples;
    int64_t *candidate_starts, *feature_starts;
    uint64_t *features;
} OrderExamples;

/* Writes the choices that put the items of each of the `heads` in their given order, until the
 * room is used up. The answer is always the first candidate. Gives how many heads are done. */
EXPORT int64_t pk_order_examples(const Forest *forest, const int32_t *heads, int64_t count,
                                 OrderExamples *out) {
    int64_t done = 0, candidates = 0, used = 0;
    Family family;
    out->examples = 0;
    for (; done < count; done++) {
        int32_t start = forest->item_starts[heads[done]];
        int items = forest->item_starts[heads[done] + 1] - start;
        if (items > MAX_ITEMS) continue;
        if (used + (int64_t)items * items * items * MAX_FEATURES > out->room) break;
        describe_family(forest, heads[done], forest->items + start, items, &family);
        for (int step = 0; step < items - 1; step++) {
            int late = family.head < step, earlier = step > 1 ? step - 2 : NO_ITEM;
            for (int item = step; item < items; item++) {
                used += sequence_features(&family, earlier, step - 1, item, (UINT32_C(1) << step) - 1,
                                          out->features + used);
                for (int later = step; later < items; later++)
                    if (later != item)
                        used += precedence_features(&family, item, later, late, out->features + used);
                out->feature_starts[++candidates] = used;
            }
            out->candidate_starts[++out->examples] = candidates;
        }
    }
    return done;
}
