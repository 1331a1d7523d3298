/* Memory, samples and time. See fuzz.h. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <time.h>

#include "fuzz.h"

/* The reference is slower than a target by about this much. */
enum { SAMPLED_ONE_IN = 16 };

static void **allocated;
static size_t count, room;

void *allocate(size_t size) {
    if (count == room) allocated = realloc(allocated, (room = 2 * room + 64) * sizeof *allocated);
    return allocated[count++] = malloc(size);
}

void *exact_copy(const void *data, size_t size) {
    return size ? memcpy(allocate(size), data, size) : allocate(0);
}

Builder *new_builder(int is_small) {
    return pk_new_builder(&(BatchLimits){INT64_MAX, INT64_MAX, is_small ? 3 : INT64_MAX}, 0);
}

/* libFuzzer's own limit goes by the wall clock, so a busy machine would do less. */
static void stop_when_due(void) {
    const char *seconds = getenv("FUZZ_CPU_SECONDS");
    if (seconds && clock() / CLOCKS_PER_SEC >= atol(seconds)) raise(SIGUSR1);
}

int finish_input(const uint8_t *data, size_t size, int64_t packs) {
    static uint64_t inputs, accepted;
    if (++inputs % 256 == 0) stop_when_due();
    while (count) free(allocated[--count]);
    const char *path = getenv("FUZZ_SAMPLES");
    if (path && packs && accepted++ % SAMPLED_ONE_IN == 0) {
        FILE *file = fopen(path, "ab");
        assert(file);
        fwrite(&(uint32_t){(uint32_t)size}, 4, 1, file);
        fwrite(data, 1, size, file);
        fclose(file);
    }
    return 0;
}
