/* See base.h. */
#include "base.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

int fail(packedfmt_error *error, const char *name, const char *format, ...) {
    if (!error) return -1;
    va_list arguments;
    va_start(arguments, format);
    error->name = name;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return -1;
}

int no_memory(packedfmt_error *error) { return fail(error, "out-of-memory", "out of memory"); }

int io_error(packedfmt_error *error) {
    char cause[128];
    if (strerror_r(errno, cause, sizeof cause)) strcpy(cause, "it cannot be read");
    return fail(error, "io-error", "%s", cause);
}

int locate(packedfmt_error *error, const char *format, ...) {
    if (!error) return -1;
    char place[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    packedfmt_error inner = *error;
    return fail(error, inner.name, "%s: %s", place, inner.message);
}

int check_limit(packedfmt_error *error, const char *what, uint64_t amount, uint64_t limit) {
    if (amount <= limit) return 0;
    return fail(error, "limit-exceeded", "%" PRIu64 " %s, and the limit is %" PRIu64, amount, what, limit);
}

int enlarge(void *vector, size_t item_size) {
    VECTOR(void) own;
    memcpy(&own, vector, sizeof own);
    own.room += own.room / 2 + 16;
    own.items = own.room <= SIZE_MAX / item_size ? realloc(own.items, own.room * item_size) : NULL;
    if (own.items) memcpy(vector, &own, sizeof own);
    return own.items != NULL;
}

int compare_spans(const void *left, const void *right) {
    const Span *a = left, *b = right;
    if (a->size != b->size) return a->size < b->size ? -1 : 1;
    return a->size ? memcmp(a->at, b->at, a->size) : 0;
}

int compare_numbers(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void sort_distinct(Numbers *numbers) {
    if (!numbers->count) return;
    qsort(numbers->items, numbers->count, sizeof *numbers->items, compare_numbers);
    size_t kept = 1;
    for (size_t i = 1; i < numbers->count; i++)
        if (numbers->items[i] != numbers->items[kept - 1]) numbers->items[kept++] = numbers->items[i];
    numbers->count = kept;
}
