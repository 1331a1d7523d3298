/* The search of converters/packing, driven as its search.py does. */
#include "fuzz.h"

/* The cache holds all of so many bytes of lines, so the files are never touched. */
enum { MOST_BYTES = 1 << 13, CACHE_BYTES = 1 << 15, NO_FILE = -1, MAX_RULES = 64 };

typedef struct Pending Pending;
typedef struct Search Search;
Pending *pp_open_pending(int text, int entries, int slots, int64_t cache_bytes, uint64_t salt);
void pp_close_pending(Pending *);
int64_t pp_add(Pending *, const char *text, int64_t bytes);
int64_t pp_claim_count(const Pending *);
int64_t pp_exchange(Pending *, void *record, int64_t length);
Search *pp_open_search(Pending *, int64_t max_rules);
void pp_close_search(Search *);
int64_t pp_grow(Search *);
int64_t pp_record(Search *, int own_trees, void **record);

void check_packing(const uint8_t *lines, int64_t length) {
    if (!length || length > MOST_BYTES) return;
    Pending *pending = pp_open_pending(NO_FILE, NO_FILE, NO_FILE, CACHE_BYTES, 0);
    int64_t left = pp_add(pending, exact_copy(lines, (size_t)length), length);
    Search *search = pp_open_search(pending, MAX_RULES);
    while (pp_grow(search) > 0) {
        int64_t copies = 0;
        for (int own_trees = 1; own_trees >= 0 && !copies; own_trees--) {
            void *record;
            int64_t size = pp_record(search, own_trees, &record);
            if (size) copies = pp_exchange(pending, exact_copy(record, (size_t)size), size);
        }
        assert(copies > 0);
        left -= copies * pp_claim_count(pending);
    }
    assert(left == 0);
    pp_close_search(search);
    pp_close_pending(pending);
}
