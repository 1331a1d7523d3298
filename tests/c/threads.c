/* threads RULES: threads that share packs, and threads with readers of their own, must all see the
 * rules that one thread sees. It prints how many there are. */
#undef NDEBUG
#include <assert.h>
#include <packedfmt.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 6, MOST_PACKS = 4096 };

typedef struct { const char *path; packedfmt_pack **packs; uint64_t rules, hash; } Work;

static void read_all(const char *path, packedfmt_pack **packs) {
    packedfmt_reader *reader = packedfmt_open(path, NULL);
    assert(reader);
    int found, count = 0;
    while ((found = packedfmt_next_pack(reader, packs + count, NULL)) == 1) assert(++count < MOST_PACKS);
    assert(found == 0);
    packedfmt_close(reader);
}

static void free_all(packedfmt_pack **packs) {
    while (*packs) packedfmt_free_pack(*packs++);
}

static void *hash_rules(void *argument) {
    Work *work = argument;
    packedfmt_pack *own[MOST_PACKS] = {0};
    if (!work->packs) read_all(work->path, own);
    packedfmt_cursor *cursor = packedfmt_new_cursor(3, NULL);
    for (packedfmt_pack **pack = work->packs ? work->packs : own; *pack; pack++) {
        uint64_t count;
        assert(!packedfmt_load(cursor, *pack, NULL) && !packedfmt_count64(cursor, &count, NULL));
        for (work->rules += count; count--;) {
            char line[1 << 14];
            packedfmt_rule rule;
            assert(packedfmt_seek64(cursor, count, NULL) == 1 && !packedfmt_get_rule(cursor, &rule, NULL));
            ptrdiff_t length = packedfmt_print_rule(cursor, line, sizeof line, NULL);
            assert(length > 0 && length <= (ptrdiff_t)sizeof line);
            while (length--) work->hash = 31 * work->hash + (uint8_t)line[length] + rule.constraint_count;
        }
    }
    free_all(own);
    packedfmt_free_cursor(cursor);
    return NULL;
}

int main(int count, char **words) {
    assert(count == 2);
    static packedfmt_pack *shared[MOST_PACKS];
    read_all(words[1], shared);
    Work alone = {words[1], shared, 0, 0}, works[THREADS];
    hash_rules(&alone);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        works[i] = (Work){words[1], i % 2 ? shared : NULL, 0, 0};
        assert(!pthread_create(threads + i, NULL, hash_rules, works + i));
    }
    for (int i = 0; i < THREADS; i++)
        assert(!pthread_join(threads[i], NULL) && works[i].rules == alone.rules && works[i].hash == alone.hash);
    free_all(shared);
    printf("%llu\n", (unsigned long long)alone.rules);
}
