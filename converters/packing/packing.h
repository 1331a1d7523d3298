/* The search for packs among canonical lines (SPEC.md section 4): plain C99, called through
 * ctypes from native.py. Every line that it is given has been checked, and ends in a line feed.
 */
#ifndef PACKEDFMT_PACKING_H
#define PACKEDFMT_PACKING_H

#include <errno.h>

#include "kernel.h"

/* A call from Python that fails returns minus an errno. */

/* Memory that grows and keeps what it holds. What is new is zero. */
typedef struct { void *data; size_t size; } Buffer;

static inline void *enlarge(Buffer *buffer, size_t size) {
    if (size < buffer->size) return buffer->data;
    size += size / 2 + 256;
    char *data = realloc(buffer->data, size);
    if (!data) return NULL;
    memset(data + buffer->size, 0, size - buffer->size);
    *buffer = (Buffer){data, size};
    return data;
}

/* pages.c: a temporary file behind a cache of fixed size. What was never written is zero. */

typedef struct { int64_t page; int changed; } Frame;

typedef struct {
    int descriptor, page_bits;
    int error; /* the first errno. From then on, pages may be zero or stale. */
    int64_t frame_count, stored_pages;
    Frame *frames;
    char *cache;
} PagedFile;

/* 0 without memory. `cache_bytes` is a power of two. */
int open_pages(PagedFile *file, int descriptor, int page_bits, int64_t cache_bytes);
void close_pages(PagedFile *file);
/* The bytes from `offset` to the end of their page, valid until the next call on the file. */
void *page_at(PagedFile *file, int64_t offset, int changing);
void write_bytes(PagedFile *file, int64_t offset, const char *bytes, size_t length);
void read_bytes(PagedFile *file, int64_t offset, char *bytes, size_t length);
int has_bytes(PagedFile *file, int64_t offset, const char *bytes, size_t length);

/* pending.c: the lines that wait for a pack, each with its number of copies. */

typedef struct Pending Pending;

/* The first errno, or 0. */
int pending_error(const Pending *pending);
/* Put a longest line that is left into `text`, and claim it and nothing else. Returns its number
 * among the distinct lines, from 1, or 0 if none is left or after an error. */
int64_t claim_longest(Pending *pending, Buffer *text, size_t *length);
/* Claim one more copy of a line for the growing pack. 0 if there is none. */
int claim(Pending *pending, const char *line, size_t length);
EXPORT int64_t pp_claim_count(const Pending *pending);
/* Give up all claims but the first `kept`. */
void release_claims(Pending *pending, int64_t kept);

/* Tick off a claim on a line that a pack unpacks to. 0 if there is none left. */
int confirm(Pending *pending, const char *line, size_t length);
/* If every line of the pack was confirmed and every claim is ticked off, remove the claimed lines,
 * as often as they are all there, and say how often. Otherwise forget the ticks, and return 0. */
int64_t settle(Pending *pending, int all_confirmed);

/* seed.c: one rule seen as the largest of a pack. Its nodes are numbered as contexts, the root 0,
 * and its variables after them. */

/* Where the line names a node or a variable. */
typedef struct { int32_t context; uint32_t start, end; } Mention;

/* Neighbouring constraints that share a label. An edge is a run of its own. */
typedef struct {
    int32_t label;
    int32_t dependent;     /* the selected node that an edge leads to, or NONE */
    int32_t head;          /* the label that it had at first */
    int32_t first, last;   /* its mentions, up to but without `last` */
    uint32_t start, end;   /* its text */
} Run;

/* A tree whose top is 0. */
typedef struct {
    int32_t size;
    int32_t *order;  /* the contexts below the top, each after its parent */
    int32_t *parent; /* NONE for the top, and outside the tree */
} SeedTree;

typedef struct {
    const char *text;
    size_t length;
    int32_t width, contexts; /* how many nodes, and how many with the variables */
    int32_t constraints[2], mention_count;
    Mention *mentions;
    Run *runs[3];            /* where each side's runs start, and where they end */
    SeedTree sides[2];       /* each side's own tree, or the other's if it has no constraints */
    SeedTree joint;          /* one tree for both sides */
    int32_t *names;          /* while a line is written: each context's name, or NONE */
    int32_t *named;
    Buffer mention_memory, run_memory, name_memory, tree_memory;
} Seed;

/* Text is copied so many bytes at a time, and needs as much room after it. */
enum { COPY_STRIDE = 16 };

/* These two return 0 without memory. */
int load_seed(Seed *seed, const char *line, size_t length);
int load_seed_trees(Seed *seed); /* seed_trees.c */
void free_seed(Seed *seed);
/* The end of the atom at `text`. */
const char *after_atom(const char *text);
/* The room that any line of the seed needs. */
size_t longest_line(const Seed *seed);
/* Write a selection's canonical line, under the present labels, and return its length. */
size_t write_line(Seed *seed, int32_t root, const uint8_t *selected, char *out);

/* record.c */

enum { SYMBOL_END = 0xFF };

/* Write a pack as `found.py` reads it. Returns its length, 0 if a root is not in both trees, or
 * NONE without memory. */
int64_t write_record(const Seed *seed, const SeedTree *const trees[2], const uint8_t *optional,
                     const uint8_t *roots, Buffer *record);

#endif
