/* A place among a batch's rules, from which text or masks are read a buffer at a time. */
#include "kernel.h"

/* About the text of one constraint. */
enum { USUAL_BYTES = 20 };

typedef struct {
    const Batch *batch;
    int64_t pack, printed_pack;
    int on_rule; /* the walk stands on a rule that is not yet handed out */
    Selections walk;
    Printer printer;
} Cursor;

/* Shared. */
typedef struct { int64_t rules, bytes, pack; } Filled;

EXPORT void pk_close(Cursor *cursor) {
    free_selections(&cursor->walk);
    free_printer(&cursor->printer);
    free(cursor);
}

/* Stand on a pack's first rule or, if `selected` is given, on that rule. NULL without memory. */
EXPORT Cursor *pk_open(const Batch *batch, int64_t max_size, int64_t pack, int32_t root,
                       const uint8_t *selected) {
    Cursor *cursor = calloc(1, sizeof *cursor);
    if (!cursor) return NULL;
    *cursor = (Cursor){batch, pack, NONE, selected != NULL, .walk.max_size = max_size};
    if (load_selections(&cursor->walk, batch, pack)) {
        pk_close(cursor);
        return NULL;
    }
    if (selected) go_to_selection(&cursor->walk, root, selected);
    return cursor;
}

/* 1 on a rule, 0 after the batch's last, or NO_MEMORY. */
static int find_rule(Cursor *cursor) {
    while (!cursor->on_rule && !(cursor->on_rule = next_selection(&cursor->walk))) {
        if (cursor->pack + 1 == cursor->batch->packs) return 0;
        if (load_selections(&cursor->walk, cursor->batch, ++cursor->pack)) return NO_MEMORY;
    }
    return 1;
}

/* A new cursor on the rule that `cursor` is about to hand out, which itself moves past up to
 * `limit` rules, with about `bytes` of text. `filled` gets their number: 0 after the batch's last,
 * and then the result is NULL, as it is without memory. */
EXPORT Cursor *pk_split_off(Cursor *cursor, int64_t bytes, int64_t limit, Filled *filled) {
    Selections *walk = &cursor->walk;
    int found = find_rule(cursor);
    *filled = (Filled){.rules = found != 0};
    if (found != 1) return NULL;
    uint8_t *selected = malloc((size_t)walk->trees.contexts);
    if (!selected) return NULL;
    for (int32_t c = 0; c < walk->trees.contexts; c++) selected[c] = walk->state[c] == IN;
    Cursor *part = pk_open(cursor->batch, walk->max_size, cursor->pack, walk->root, selected);
    free(selected);
    for (; part; filled->rules++) {
        const Start *start = cursor->batch->starts + cursor->pack;
        int32_t contexts = walk->trees.contexts, in = 0;
        for (int32_t c = 0; c < contexts; c++) in += walk->state[c] == IN;
        filled->bytes += USUAL_BYTES * (1 + (int64_t)(start[1].source - start->source) * in / contexts);
        cursor->on_rule = 0;
        if (filled->rules == limit || filled->bytes >= bytes) break;
        if ((found = find_rule(cursor)) == 0) break;
        if (found == NO_MEMORY) {
            pk_close(part);
            part = NULL;
        }
    }
    return part;
}

/* Write up to `limit` whole lines. Returns 0, NO_MEMORY, or the room that the first one needs. */
EXPORT int64_t pk_text(Cursor *cursor, char *buffer, int64_t room, int64_t limit, Filled *filled) {
    *filled = (Filled){0};
    for (; filled->rules < limit; filled->rules++, cursor->on_rule = 0) {
        int found = find_rule(cursor);
        if (found != 1) return found;
        if (cursor->printed_pack != cursor->pack) {
            if (load_printer(&cursor->printer, cursor->batch, cursor->pack)) return NO_MEMORY;
            cursor->printed_pack = cursor->pack;
        }
        if (room - filled->bytes < cursor->printer.longest)
            return filled->rules ? 0 : cursor->printer.longest;
        filled->bytes = print_rule(&cursor->printer, &cursor->walk, buffer + filled->bytes) - buffer;
    }
    return 0;
}

/* Write up to `limit` rules of one pack: each one's root, and a byte for each context of the
 * trees. `room` holds at least one such row. Returns 0 or NO_MEMORY. */
EXPORT int64_t pk_masks(Cursor *cursor, uint8_t *masks, int64_t room, uint32_t *roots,
                        int64_t limit, Filled *filled) {
    const Selections *walk = &cursor->walk;
    *filled = (Filled){0};
    for (; filled->rules < limit; filled->rules++, cursor->on_rule = 0) {
        int found = find_rule(cursor);
        if (found != 1) return found;
        int32_t width = walk->trees.member_count;
        if (filled->rules && (filled->pack != cursor->pack || room - filled->bytes < width)) break;
        filled->pack = cursor->pack;
        roots[filled->rules] =
            cursor->batch->numbers[cursor->batch->starts[cursor->pack].contexts + walk->root];
        for (int32_t i = 0; i < width; i++)
            masks[filled->bytes + i] = walk->state[walk->trees.members[i]] == IN;
        filled->bytes += width;
    }
    return 0;
}
