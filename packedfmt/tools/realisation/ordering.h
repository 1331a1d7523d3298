/* The order of a head and its dependents, called from ordering.py, which mirrors what is marked
 * "shared" and gives only sound trees. An *item* is the head or a dependent with all below it.
 * The model picks the next item from those that are left, again and again. */
#ifndef PACKEDFMT_ORDERING_H
#define PACKEDFMT_ORDERING_H

#include "../learning/linear.h"
#include "kernel.h"

enum { MAX_ITEMS = 24, MAX_WORD_FEATURES = 7, MAX_FEATURES = 96, NO_ITEM = -1 };

/* Shared. Hashes; the unused places of `each_feature` are 0. */
typedef struct {
    uint64_t relation, tag, lemma, features, ending, each_feature[MAX_WORD_FEATURES];
} WordHashes;

/* Shared. The first and the last word of a subtree, and how many it has. */
typedef struct { int32_t first, last, size; } Extent;

/* Shared. One tree or many. The items of word `w` start at `items[item_starts[w]]`. */
typedef struct {
    int64_t count;
    const WordHashes *words;
    const int32_t *heads, *item_starts, *items;
    Extent *extents;
} Forest;

/* What a feature may ask of an item. */
enum {
    RELATION, TAG, LEMMA, FEATURES, ENDING, SIZE, RELATIONS_BELOW,
    FIRST_LEMMA, FIRST_TAG, LAST_LEMMA, LAST_TAG, PROPERTIES
};
typedef struct { uint64_t of[PROPERTIES]; const uint64_t *each_feature; } Item;

typedef struct {
    int count, head;      /* `head` is the head's place among the items */
    Item items[MAX_ITEMS];
    Item whole, above, edge; /* the head with its relation, its own head, and what is before all */
} Family;

/* `words` has the head and at most MAX_ITEMS - 1 of its dependents, whose extents are known. */
void describe_family(const Forest *forest, int32_t head, const int32_t *words, int count,
                     Family *family);

/* Each writes at most MAX_FEATURES features and gives their number. `late` says that the head is
 * placed already, and `placed` has a bit for each item that is. */
int precedence_features(const Family *family, int item, int later, int late, uint64_t *out);
int sequence_features(const Family *family, int earlier, int previous, int item, uint32_t placed,
                      uint64_t *out);

#endif
