/* Memory, samples and time. See fuzz.h. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <time.h>

#include "fuzz.h"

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
    Builder *builder = pk_new_builder(&(BatchLimits){INT64_MAX, INT64_MAX, is_small ? 3 : INT64_MAX}, 0);
    builder->slot_mask = 3; /* Or no input would have symbols enough to make the table grow. */
    return builder;
}

/* libFuzzer's own limit goes by the wall clock, so a busy machine would do less. */
static void stop_when_due(void) {
    const char *seconds = getenv("FUZZ_CPU_SECONDS");
    if (seconds && clock() / CLOCKS_PER_SEC >= atol(seconds)) raise(SIGUSR1);
}

/* Most mutations leave what is accepted as it was, so each is taken once, by its FNV hash. */
__attribute__((no_sanitize("coverage"))) static int is_new(const uint8_t *data, int64_t length) {
    static uint8_t seen[1 << 24];
    uint64_t hash = 0xCBF29CE484222325u;
    for (int64_t i = 0; i < length; i++) hash = (hash ^ data[i]) * 0x100000001B3u;
    uint8_t *flag = seen + (hash ^ hash >> 32) % sizeof seen;
    return !*flag && (*flag = 1);
}

void sample_accepted(const uint8_t *data, int64_t length) {
    const char *path = getenv("FUZZ_SAMPLES");
    if (!path || !length || !is_new(data, length)) return;
    FILE *file = fopen(path, "ab");
    assert(file);
    fwrite(&(uint32_t){(uint32_t)length}, 4, 1, file);
    fwrite(data, 1, (size_t)length, file);
    fclose(file);
}

int finish_input(void) {
    static uint64_t inputs;
    if (++inputs % 256 == 0) stop_when_due();
    while (count) free(allocated[--count]);
    return 0;
}
