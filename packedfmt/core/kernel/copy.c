/* Packs that are columns already, into a builder, as if they had been parsed. */
#include "builder.h"

typedef struct { const uint8_t *text; const int64_t *starts; } SymbolTable;

static inline int32_t copied(Builder *b, SymbolTable table, int32_t symbol) {
    CopiedSymbol *known = b->copied.items + symbol;
    if (known->era != b->era) {
        const int64_t *start = table.starts + symbol;
        int32_t own = intern(b, table.text + start[0], (size_t)(start[1] - start[0] - 1));
        *known = (CopiedSymbol){own, b->era};
    }
    return known->symbol;
}

/* Say that the next packs have another table, of so many symbols. 0, or NO_MEMORY. */
EXPORT int pk_change_symbols(Builder *b, int64_t count) {
    b->era++;
    if ((size_t)count > b->copied.count) {
        size_t more = (size_t)count - b->copied.count;
        if (!HAS_ROOM(b, b->copied, more)) return NO_MEMORY;
        memset(b->copied.items + b->copied.count, 0, more * sizeof *b->copied.items);
        b->copied.count += more;
    }
    return 0;
}

/* Add a valid pack that uses no feature. Returns whether the batch is now full, or NO_MEMORY. */
EXPORT int pk_copy_pack(Builder *b, const uint8_t *id, int64_t id_length, const uint8_t *symbols,
                        const int64_t *symbol_starts, int64_t contexts, const uint32_t *numbers,
                        const int32_t *links, const uint8_t *listed, int64_t sources, int64_t count,
                        const Constraint *constraints) {
    SymbolTable table = {symbols, symbol_starts};
    begin_pack(b);
    set_id(b, id, (size_t)id_length);
    for (int64_t i = 0; i < contexts; i++) {
        for (int side = SOURCE; side <= TARGET; side++) {
            int32_t link = links[2 * i + side];
            if (link == 1) add_statement(b, side, numbers[i]);
            else if (link) add_dependent(b, side, numbers[i - (link - (link & 1)) / 2], numbers[i], link & 1);
        }
        if (listed[i]) add_root(b, numbers[i]);
    }
    for (int64_t i = 0; i < count; i++) {
        Constraint c = constraints[i];
        int32_t relation = copied(b, table, c.relation);
        uint32_t label = numbers[c.label], subject = numbers[c.subject];
        if (c.value >= 0) add_edge(b, i >= sources, label, relation, subject, numbers[c.value]);
        else add_feature(b, i >= sources, label, relation, subject, copied(b, table, ~c.value));
    }
    return end_pack(b) ? pk_is_full(b) : NO_MEMORY;
}

/* Add packs from `first` on, until full. Each of `ids`, which start with that pack's, ends in 0xFF.
 * Returns the first pack that is left, or NO_MEMORY. */
EXPORT int64_t pk_copy_packs(Builder *b, const Batch *batch, int64_t first, const uint8_t *ids) {
    int full = 0;
    for (; first < batch->packs && !full; first++) {
        const Start *start = batch->starts + first;
        size_t at = (size_t)start->contexts;
        int64_t length = 0;
        while (ids[length] != 0xFF) length++;
        full = pk_copy_pack(b, ids, length, batch->symbols, batch->symbol_starts,
                            start[1].contexts - start->contexts, batch->numbers + at,
                            batch->links + 2 * at, batch->listed + at, start->target - start->source,
                            start[1].source - start->source, batch->constraints + start->source);
        ids += length + 1;
    }
    return full == NO_MEMORY ? NO_MEMORY : first;
}
