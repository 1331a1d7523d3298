/* What the targets share. A file of the kernel whose structs are its own is included whole. */
#include <assert.h>
#include <stdio.h>

#include "builder.h"
#include "prolog_tokens.h"
#include "wire.h"

int pk_prolog_read(Builder *, const uint8_t *text, int64_t length, int64_t *offset);
int pk_enumerated_read(Builder *, const uint8_t *text, int64_t length, int64_t *offset, int64_t *rules);
int pk_enumerated_lines(const uint8_t *text, int64_t length, int64_t *offset, uint8_t *lines, int64_t *filled);
int64_t pk_packs_built(const Builder *);
int64_t pk_split(const uint8_t *strings, int64_t length, int64_t *starts);
int pk_count_sizes(const Batch *, uint64_t *counts, uint64_t *by_size);
int pk_change_symbols(Builder *, const uint8_t *symbols, const int64_t *starts, int64_t count);
int64_t pk_copy_packs(Builder *, const Batch *, int64_t first, const uint8_t *ids, const uint8_t *remarks);
int64_t pk_wire_write(const Batch *, const uint8_t *ids, const int64_t *id_starts,
                      const uint8_t *remarks, const int64_t *remark_starts, int64_t first,
                      int64_t stop, int as_fields, uint8_t *out, int64_t capacity, int64_t *ends);

/* Memory with no room to spare, so that the sanitizer sees any step past its end. It lasts until
 * finish_input. */
void *allocate(size_t size);
void *exact_copy(const void *data, size_t size);

/* A builder that is full after a few packs, or else never. */
Builder *new_builder(int is_small);

/* Count, unpack, copy, write and read back a valid batch. Each of `ids` ends in 0xFF. */
void check_batch(const Batch *batch, const uint8_t *ids, int64_t ids_length);
/* The same for a builder's packs, which it then forgets. How many there were. */
int64_t check_built(Builder *builder);

/* Find packs for canonical lines, which must use up every line. */
void check_packing(const uint8_t *lines, int64_t length);

/* Offer replay.py a stretch that a parser has accepted. It goes alone, as a fault elsewhere in the
 * input could keep the reference from reading it. */
void sample_accepted(const uint8_t *data, int64_t length);

int finish_input(void);

/* Where the line after `offset` starts, which is where a target goes on after a declined clause. */
static inline int64_t next_line(const uint8_t *text, int64_t length, int64_t offset) {
    while (offset < length && text[offset++] != '\n') continue;
    return offset;
}
