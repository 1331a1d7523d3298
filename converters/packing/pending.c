/* A multiset of lines in three temporary files: their text, an entry for each, and a hash table.
 * A hash only says where to look. Two lines are equal when their bytes are. */
#include "packing.h"

enum { TEXT_PAGE_BITS = 14, TABLE_PAGE_BITS = 12, FIRST_SLOT_BITS = 8 };

/* Entries are numbered from 1, in the order of arrival. 0 is none. */
typedef struct {
    int64_t offset, copies;
    int64_t next; /* the next entry with as many brackets */
    uint32_t length;
    int32_t claimed;
} Entry;

typedef struct { uint64_t hash; int64_t entry; } Slot;
typedef struct { int64_t first, last; } Queue;

struct Pending {
    PagedFile text, entries, slots;
    int64_t text_bytes, entry_count;
    int64_t first_slot; /* a larger table lies after the one that it replaces */
    int slot_bits, error;
    uint64_t salt;
    Buffer queues;      /* the entries by their number of brackets */
    size_t most_brackets;
    Buffer claims;      /* an entry's number for each claim */
    int64_t claim_count, confirmed;
};

static inline uint64_t mix(uint64_t state, uint64_t word) {
    state = (state ^ word) * 0x9E3779B97F4A7C15u;
    return state ^ state >> 29;
}

static uint64_t hash_of(const char *line, size_t length, uint64_t salt) {
    uint64_t lanes[4] = {salt, salt + 1, salt + 2, salt + 3}, words[4], hash = length;
    for (; length >= sizeof words; line += sizeof words, length -= sizeof words) {
        memcpy(words, line, sizeof words);
        for (int i = 0; i < 4; i++) lanes[i] = mix(lanes[i], words[i]);
    }
    memcpy(memset(words, 0, sizeof words), line, length);
    for (int i = 0; i < 4; i++) hash = mix(hash, mix(lanes[i], words[i]));
    return hash;
}

/* Brackets count constraints and selected nodes, so a rule has more than its parts. */
static size_t brackets_of(const char *line, size_t length) {
    enum { STRETCH = 240 }; /* counted in one byte, which compilers do many at a time */
    size_t total = 0;
    for (size_t start = 0; start < length; start += STRETCH) {
        size_t end = start + STRETCH < length ? start + STRETCH : length;
        uint8_t count = 0;
        for (size_t i = start; i < end; i++) count += line[i] == '(';
        total += count;
    }
    return total;
}

static Entry *entry_at(Pending *pending, int64_t number, int changing) {
    return page_at(&pending->entries, number * (int64_t)sizeof(Entry), changing);
}

static Slot *slot_at(Pending *pending, int64_t index, int changing) {
    return page_at(&pending->slots, index * (int64_t)sizeof(Slot), changing);
}

/* The slot of a hash after so many that were taken. The high bits choose it, so that a table
 * and the next larger one have the same order. */
static int64_t probe(const Pending *pending, uint64_t hash, uint64_t taken) {
    uint64_t mask = ((uint64_t)1 << pending->slot_bits) - 1;
    return pending->first_slot + (int64_t)(((hash >> (64 - pending->slot_bits)) + taken) & mask);
}

static int64_t find(Pending *pending, const char *line, size_t length, uint64_t hash) {
    for (uint64_t taken = 0;; taken++) {
        Slot slot = *slot_at(pending, probe(pending, hash, taken), 0);
        if (!slot.entry) return 0;
        if (slot.hash != hash) continue;
        const Entry *entry = entry_at(pending, slot.entry, 0);
        if (entry->length == length && has_bytes(&pending->text, entry->offset, line, length))
            return slot.entry;
    }
}

static void put_slot(Pending *pending, Slot slot) {
    uint64_t taken = 0;
    while (slot_at(pending, probe(pending, slot.hash, taken), 0)->entry) taken++;
    *slot_at(pending, probe(pending, slot.hash, taken), 1) = slot;
}

static void double_table(Pending *pending) {
    enum { PAGE_SLOTS = (1 << TABLE_PAGE_BITS) / sizeof(Slot) };
    int64_t index = pending->first_slot;
    pending->first_slot += (int64_t)1 << pending->slot_bits++;
    for (; index < pending->first_slot; index += PAGE_SLOTS) {
        Slot old[PAGE_SLOTS];
        memcpy(old, slot_at(pending, index, 0), sizeof old);
        for (int i = 0; i < PAGE_SLOTS; i++)
            if (old[i].entry) put_slot(pending, old[i]);
    }
}

static void add_line(Pending *pending, const char *line, size_t length) {
    uint64_t hash = hash_of(line, length, pending->salt);
    int64_t number = find(pending, line, length, hash);
    if (number) {
        entry_at(pending, number, 1)->copies++;
        return;
    }
    size_t brackets = brackets_of(line, length);
    Queue *queues = enlarge(&pending->queues, sizeof(Queue) * (brackets + 1));
    if (!queues) {
        pending->error = ENOMEM;
        return;
    }
    number = ++pending->entry_count;
    *entry_at(pending, number, 1) = (Entry){pending->text_bytes, 1, 0, (uint32_t)length, 0};
    write_bytes(&pending->text, pending->text_bytes, line, length);
    pending->text_bytes += (int64_t)length;
    if (queues[brackets].last) entry_at(pending, queues[brackets].last, 1)->next = number;
    else queues[brackets].first = number;
    queues[brackets].last = number;
    if (brackets > pending->most_brackets) pending->most_brackets = brackets;
    if (number >> (pending->slot_bits - 1)) double_table(pending);
    put_slot(pending, (Slot){hash, number});
}

int pending_error(const Pending *pending) {
    const int errors[] = {pending->text.error, pending->entries.error, pending->slots.error};
    for (int i = 0; i < 3; i++)
        if (errors[i]) return errors[i];
    return pending->error;
}

static int add_claim(Pending *pending, int64_t number) {
    int64_t *claims = enlarge(&pending->claims, sizeof number * (size_t)(pending->claim_count + 1));
    if (!claims) {
        pending->error = ENOMEM;
        return 0;
    }
    claims[pending->claim_count++] = number;
    entry_at(pending, number, 1)->claimed++;
    return 1;
}

int claim(Pending *pending, const char *line, size_t length) {
    int64_t number = find(pending, line, length, hash_of(line, length, pending->salt));
    const Entry *entry = entry_at(pending, number, 0);
    return entry->claimed < entry->copies && add_claim(pending, number);
}

EXPORT int64_t pp_claim_count(const Pending *pending) { return pending->claim_count; }

void release_claims(Pending *pending, int64_t kept) {
    const int64_t *claims = pending->claims.data;
    while (pending->claim_count > kept) entry_at(pending, claims[--pending->claim_count], 1)->claimed--;
}

int64_t claim_longest(Pending *pending, Buffer *text, size_t *length) {
    release_claims(pending, 0);
    /* Every line has a bracket. */
    for (; pending->most_brackets; pending->most_brackets--) {
        Queue *queue = (Queue *)pending->queues.data + pending->most_brackets;
        while (queue->first) {
            Entry entry = *entry_at(pending, queue->first, 0);
            if (!entry.copies) {
                queue->first = entry.next;
                continue;
            }
            if (!enlarge(text, (*length = entry.length) + COPY_STRIDE)) pending->error = ENOMEM;
            else read_bytes(&pending->text, entry.offset, text->data, entry.length);
            return add_claim(pending, queue->first) && !pending_error(pending) ? queue->first : 0;
        }
    }
    return 0;
}

EXPORT void pp_close_pending(Pending *pending) {
    close_pages(&pending->text);
    close_pages(&pending->entries);
    close_pages(&pending->slots);
    free(pending->queues.data);
    free(pending->claims.data);
    free(pending);
}

/* No lines, in three empty files with `cache_bytes` of memory each. NULL without memory. */
EXPORT Pending *pp_open_pending(int text, int entries, int slots, int64_t cache_bytes, uint64_t salt) {
    Pending *pending = calloc(1, sizeof *pending);
    if (!pending) return NULL;
    pending->slot_bits = FIRST_SLOT_BITS;
    pending->salt = salt;
    if (open_pages(&pending->text, text, TEXT_PAGE_BITS, cache_bytes) &&
        open_pages(&pending->entries, entries, TABLE_PAGE_BITS, cache_bytes) &&
        open_pages(&pending->slots, slots, TABLE_PAGE_BITS, cache_bytes))
        return pending;
    pp_close_pending(pending);
    return NULL;
}

static size_t line_length(const char *text, const char *end) {
    const char *feed = memchr(text, '\n', (size_t)(end - text));
    return (size_t)((feed ? feed + 1 : end) - text);
}

static int64_t unless_failed(const Pending *pending, int64_t result) {
    return pending_error(pending) ? -pending_error(pending) : result;
}

/* Add some lines, and say how many. */
EXPORT int64_t pp_add(Pending *pending, const char *text, int64_t bytes) {
    int64_t lines = 0;
    for (const char *end = text + bytes; text < end && !pending_error(pending); lines++) {
        size_t length = line_length(text, end);
        add_line(pending, text, length);
        text += length;
    }
    return unless_failed(pending, lines);
}

int confirm(Pending *pending, const char *line, size_t length) {
    int64_t number = find(pending, line, length, hash_of(line, length, pending->salt));
    Entry *entry = entry_at(pending, number, 1);
    if (entry->claimed <= 0) return 0;
    entry->claimed--;
    pending->confirmed++;
    return 1;
}

int64_t settle(Pending *pending, int all_confirmed) {
    const int64_t *claims = pending->claims.data;
    int64_t count = pending->claim_count, copies = INT64_MAX;
    int exact = all_confirmed && pending->confirmed == count;
    pending->confirmed = 0;
    for (int64_t i = 0; i < count; i++) entry_at(pending, claims[i], 1)->claimed = 0;
    for (int64_t i = 0; i < count; i++) {
        Entry *entry = entry_at(pending, claims[i], 1);
        int64_t times = entry->copies / ++entry->claimed;
        if (times < copies) copies = times;
    }
    for (int64_t i = 0; i < count && exact; i++) entry_at(pending, claims[i], 1)->copies -= copies;
    return unless_failed(pending, exact ? copies : 0);
}
