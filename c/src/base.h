/* What every part of the library uses: errors, limits, and arrays that grow. */
#ifndef PACKEDFMT_BASE_H
#define PACKEDFMT_BASE_H

#include <inttypes.h>

#include "builder.h"
#include "packedfmt.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The kernel reads rows in the machine's byte order, which must be little-endian."
#endif

/* SPEC.md section 8. Those of a pack are in builder.h. */
enum {
    MAX_FRAME_BYTES = 1 << 27,
    MAX_METADATA_BYTES = 1 << 24,
    MAX_TABLE_BYTES = 1 << 26,
    MAX_SYMBOLS = 1 << 23,
    MAX_BLOCK_BYTES = 1 << 27,
    MAX_BLOCK_PACKS = 1 << 16,
    MAX_BLOCK_CONTEXTS = 1 << 23,
    MAX_BLOCK_CONSTRAINTS = 1 << 22,
    ALWAYS_COUNTED_CONTEXTS = 24
};

#ifdef __GNUC__
#define LIKE_PRINTF(at) __attribute__((format(printf, at, at + 1)))
#else
#define LIKE_PRINTF(at)
#endif

/* These fill in an error, unless it is NULL, and return -1. */
int fail(packedfmt_error *error, const char *name, const char *format, ...) LIKE_PRINTF(3);
int no_memory(packedfmt_error *error);
/* From errno. */
int io_error(packedfmt_error *error);
/* Put a place before the message. */
int locate(packedfmt_error *error, const char *format, ...) LIKE_PRINTF(2);

#define MALFORMED(error, ...) fail(error, "malformed", __VA_ARGS__)

/* 0 if `amount` is within the limit, and otherwise -1. */
int check_limit(packedfmt_error *error, const char *what, uint64_t amount, uint64_t limit);

/* Append to a VECTOR. 0 without memory. */
#define PUSH(vector, item) \
    (((vector).count < (vector).room || enlarge(&(vector), sizeof *(vector).items)) && \
     ((vector).items[(vector).count++] = (item), 1))
int enlarge(void *vector, size_t item_size);

typedef struct { const uint8_t *at; size_t size; } Span;

static inline int span_is(Span span, const char *text) {
    return span.size == strlen(text) && (!span.size || !memcmp(span.at, text, span.size));
}

/* For qsort and bsearch, over Spans and over uint32_t. */
int compare_spans(const void *left, const void *right);
int compare_numbers(const void *left, const void *right);

typedef VECTOR(uint32_t) Numbers;
void sort_distinct(Numbers *numbers);

static inline uint64_t little_endian(const uint8_t *bytes, size_t size) {
    uint64_t number = 0;
    memcpy(&number, bytes, size);
    return number;
}

#endif
