/* JSON (RFC 8259), as an array of values in which each is followed by all that it holds.
 * An object holds a key and a value in turns. */
#ifndef PACKEDFMT_JSON_H
#define PACKEDFMT_JSON_H

#include "base.h"

enum { JSON_WORD, JSON_NUMBER, JSON_STRING, JSON_ARRAY, JSON_OBJECT };

typedef struct {
    const uint8_t *text; /* of a number, or of a string with its escapes undone */
    uint32_t size;       /* its bytes, or how many values an array or object holds directly */
    unsigned extent : 28, type : 4; /* `extent` counts itself and all that it holds */
} Json;

/* The top value, which the caller frees, or NULL. Strings are decoded in place, in `text`.
 * `size` is at most MAX_METADATA_BYTES. An object that repeats a key is refused. */
Json *parse_json(uint8_t *text, size_t size, packedfmt_error *error);

/* These take NULL, and values of any type. */

static inline int json_is(const Json *value, int type) { return value && value->type == type; }

/* NULL if there is none. */
const Json *json_member(const Json *object, const char *key);
/* Empty if it is no string. */
Span json_string(const Json *value);
/* 0 unless it is plain digits, and below 2^53. */
uint64_t json_count(const Json *value);

#define EACH_JSON(item, holder) \
    for (const Json *item = (holder) + 1; item < (holder) + (holder)->extent; item += item->extent)

#endif
