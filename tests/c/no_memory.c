/* no_memory RULES K: use the library again and again, with its first allocation failing, then its
 * second, and so on. Each run must end in "out-of-memory" or in the right answer. It prints how many
 * ran out. It is linked with --wrap for each of the allocators. */
#undef NDEBUG
#include <assert.h>
#include <packedfmt.h>
#include <stdio.h>
#include <string.h>

static long until_failure = -1;

void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void *__wrap_malloc(size_t size) { return until_failure-- ? __real_malloc(size) : NULL; }
void *__wrap_calloc(size_t count, size_t size) { return until_failure-- ? __real_calloc(count, size) : NULL; }
void *__wrap_realloc(void *old, size_t size) { return until_failure-- ? __real_realloc(old, size) : NULL; }

/* Rule `k`, and the count of the packs after its own. */
static int answer(const char *path, const char *k, char *text, size_t room, packedfmt_error *error) {
    packedfmt_reader *reader = packedfmt_open(path, error);
    packedfmt_cursor *cursor = reader ? packedfmt_new_cursor(PACKEDFMT_ANY_SIZE, error) : NULL;
    packedfmt_rule rule;
    const char *count;
    ptrdiff_t length;
    int done = cursor && packedfmt_seek_set(reader, cursor, k, error) == 1 &&
               !packedfmt_get_rule(cursor, &rule, error) &&
               (length = packedfmt_print_rule(cursor, text, room / 2, error)) > 0 &&
               (count = packedfmt_count_set(reader, cursor, error));
    if (done) snprintf(text + length, room / 2, "%s", count);
    packedfmt_free_cursor(cursor);
    packedfmt_close(reader);
    return done;
}

int main(int count, char **words) {
    static char right[1 << 16], given[1 << 16];
    packedfmt_error error;
    assert(count == 3 && answer(words[1], words[2], right, sizeof right, &error));
    long failures = 0;
    for (long allowed = 0; !allowed || until_failure < 0; allowed++) {
        until_failure = allowed;
        error.name = "";
        if (answer(words[1], words[2], given, sizeof given, &error)) assert(!strcmp(given, right));
        else assert(!strcmp(error.name, "out-of-memory") && ++failures);
    }
    printf("%ld\n", failures);
}
