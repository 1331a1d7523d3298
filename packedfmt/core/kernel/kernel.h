/* The compiled kernel: plain C99, called through ctypes from native.py, which mirrors the
 * structs marked "shared". Only the parsers, the builder and check.c may be given unchecked data.
 */
#ifndef PACKEDFMT_KERNEL_H
#define PACKEDFMT_KERNEL_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(PACKEDFMT_LIBRARY) /* libpackedfmt exports only what its own header declares. */
#define EXPORT
#elif defined(_WIN32)
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

enum { NO_MEMORY = -2, NONE = -1 };
enum { SOURCE, TARGET };
/* The bits of a term's form (spec/archive.md section 7.4). */
enum { LABEL_MOVES = 1, SUBJECT_DIFFERS = 2, ATOM_FOLLOWS = 4, NODE_FOLLOWS = 8 };

/* The marks within and after a record of scores and notes. See remarks.py. */
enum { RECORD_END = 0xFC, SCORE_MARK = 0xFD, NOTE_MARK = 0xFE, VALUE_MARK = 0xFF };

/* Within a pack, a context is known by its index among the pack's numbers, which ascend. */

/* Shared. A value below 0 is the atom with the symbol ~value. */
typedef struct { int32_t label, relation, subject, value; } Constraint;

/* Shared. Where a pack starts in a batch's arrays. */
typedef struct { int32_t contexts, source, target; } Start;

/* Shared. See batch.py. */
typedef struct {
    int64_t packs, symbol_count;
    const Start *starts;
    uint32_t *numbers;
    int32_t *links;
    uint8_t *listed;
    Constraint *constraints;
    const uint8_t *symbols;
    const int64_t *symbol_starts;
    const int32_t *or_labels; /* each pack's record (spec/features.md section 16), or NULL */
    const int64_t *or_starts;
} Batch;

/* Goes through the labels of one pack that have several contexts. */
typedef struct {
    int32_t place;          /* the label's constraint within the pack, or NONE after the last */
    const int32_t *further; /* how many more contexts it has, and the gap before each */
    const int32_t *rest;
    int32_t left;
} OrLabel;

static inline void next_or_label(OrLabel *label) {
    if (!label->left--) {
        label->place = NONE;
        return;
    }
    label->place += 1 + label->rest[0];
    label->further = label->rest + 1;
    label->rest += 2 + label->rest[1];
}

static inline OrLabel first_or_label(const Batch *batch, int64_t pack) {
    if (!batch->or_labels) return (OrLabel){.place = NONE};
    const int32_t *record = batch->or_labels + batch->or_starts[pack];
    OrLabel label = {.place = NONE, .rest = record + 1, .left = record[0]};
    next_or_label(&label);
    return label;
}

static inline int64_t symbol_length(const Batch *batch, int32_t symbol) {
    return batch->symbol_starts[symbol + 1] - batch->symbol_starts[symbol] - 1;
}

/* Memory that is reused from pack to pack. What it held is lost when it grows. */
typedef struct { void *data; size_t size; } Scratch;

static inline void *reserve(Scratch *scratch, size_t size) {
    if (size >= scratch->size) {
        free(scratch->data);
        scratch->size = size + size / 4 + 256;
        scratch->data = malloc(scratch->size);
        if (!scratch->data) scratch->size = 0;
    }
    return scratch->data;
}

/* check.c */

/* The number of contexts in its trees, or NONE if the pack is invalid. `seen` has room for a
 * number for each of its contexts. */
int64_t check_pack(const Batch *batch, const Start *start, int32_t *seen);
EXPORT int64_t pk_validate(const Batch *batch, int64_t *widths);
EXPORT void pk_string_bytes(const Batch *batch, int64_t *totals);

/* count.c */

EXPORT int pk_count(const Batch *batch, int64_t max_size, uint64_t *counts);

/* trees.c */

typedef struct {
    int32_t size;
    int32_t *parent;   /* NONE for the top, and outside the tree */
    int32_t *preorder; /* the tree's contexts; a subtree is a run of them */
    int32_t *place;    /* a context's index in preorder, or NONE outside the tree */
    int32_t *extent;   /* how many contexts its subtree has */
} Tree;

typedef struct {
    int32_t contexts, sides, member_count;
    int lists_roots, parallel;
    const int32_t *links;
    const uint8_t *listed;
    Tree tree[2];
    int32_t *members;  /* the contexts of either tree, ascending */
    int32_t *above[2]; /* the nearest shared ancestor on each side */
    uint8_t *shared, *sized;
    Scratch memory;
} Trees;

static inline int is_obligatory(const Trees *trees, int side, int32_t context) {
    int32_t link = trees->links[2 * context + side];
    return link != 1 && (link & 1);
}

static inline int is_root(const Trees *trees, int32_t context) {
    return trees->lists_roots ? trees->listed[context] : trees->shared[context];
}

/* 1 if the links form trees, 0 if not, or NO_MEMORY. */
int load_trees(Trees *trees, const Batch *batch, int64_t pack);

/* selections.c */

enum { OUT, IN, FREE };

typedef struct { int32_t member, trail, size; } Decision;

typedef struct {
    Trees trees;
    int64_t max_size;
    int32_t root, root_member, size;
    uint8_t *state;
    int32_t *trail, trail_size; /* the contexts decided so far, for undoing */
    Decision *decisions;        /* the contexts left out by choice, which are yet to be put in */
    int32_t depth;
    Scratch memory;
} Selections;

/* Stand before the first selection of a pack. 0, or NO_MEMORY. */
int load_selections(Selections *walk, const Batch *batch, int64_t pack);
/* Move to the next selection. 0 after the pack's last. */
int next_selection(Selections *walk);
/* Move to a selection that the pack has: a byte for each context. */
void go_to_selection(Selections *walk, int32_t root, const uint8_t *selected);
void free_selections(Selections *walk);

/* The steps of next_selection, for a search that passes over some selections. */

/* Settle all that a root settles. 0 if it has no rules up to the size. */
int enter_root(Selections *walk, int32_t root);
/* Put a free context IN or OUT, with all that follows from it. */
void decide_context(Selections *walk, int32_t context, uint8_t state);
void undo_decision(Selections *walk, Decision decision);
/* Leave out the free contexts from a member on, each as a decision to come back to. */
void leave_out_from(Selections *walk, int32_t member);
/* Reverse the latest such decision that the size allows. Its member, or NONE. */
int32_t put_in_last_left_out(Selections *walk);

/* text.c */

typedef struct Piece Piece;
typedef struct { char text[15]; uint8_t length; } Name;

typedef struct {
    Piece *pieces, *target, *end;
    int64_t longest; /* no line of the pack needs more room */
    int32_t way_mask, name_count;
    int32_t *codes, *named;
    uint32_t *cuts;
    char *text;
    Name *names;
    Scratch memory, text_memory, name_memory;
} Printer;

/* Quote valid UTF-8 if need be: at most 5 bytes for each of its own, and 2 more. The end. */
char *put_quoted(char *out, const uint8_t *text, int64_t length);

static inline char *put_atom(char *out, const Batch *batch, int32_t symbol) {
    return put_quoted(out, batch->symbols + batch->symbol_starts[symbol], symbol_length(batch, symbol));
}

/* 0, or NO_MEMORY. */
int load_printer(Printer *printer, const Batch *batch, int64_t pack);
/* Write the current rule's line and return its end. */
char *print_rule(Printer *printer, const Selections *walk, char *out);
void free_printer(Printer *printer);

#endif
