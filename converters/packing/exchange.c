/* Putting a pack in the place of the claimed lines. The pack is checked by the kernel's unpacker,
 * which shares no code with the search. */
#include "packing.h"

/* SPEC.md section 8. */
enum { ALWAYS_COUNTED_CONTEXTS = 24 };

/* 1 if the batch's only pack can be counted and unpacks to claimed lines alone, which are ticked
 * off. Otherwise 0, or NO_MEMORY. */
static int confirm_pack(Pending *pending, const Batch *batch) {
    Selections walk = {.max_size = INT32_MAX};
    Printer printer = {0};
    char *line = NULL;
    int result = NO_MEMORY;
    if (!load_selections(&walk, batch, 0) && !load_printer(&printer, batch, 0) &&
        (line = malloc((size_t)printer.longest))) {
        result = walk.trees.parallel || walk.trees.member_count <= ALWAYS_COUNTED_CONTEXTS;
        while (result && next_selection(&walk))
            result = confirm(pending, line, (size_t)(print_rule(&printer, &walk, line) - line));
    }
    free(line);
    free_printer(&printer);
    free_selections(&walk);
    return result;
}

/* Remove the claimed lines, as often as they are all there, if the record's pack has just those.
 * Returns how often, which is 0 for any other pack. */
EXPORT int64_t pp_exchange(Pending *pending, void *record, int64_t length) {
    int32_t *counts = record, contexts = counts[0], rows = counts[1] + counts[2];
    Start starts[2] = {{0, 0, counts[1]}, {contexts, rows, rows}};
    int64_t *symbol_starts = calloc(2 * (size_t)rows + 1, sizeof *symbol_starts);
    if (!symbol_starts) return -ENOMEM;
    Batch batch = {.packs = 1, .starts = starts, .links = counts + 3, .symbol_starts = symbol_starts};
    batch.constraints = (Constraint *)(batch.links + 2 * (size_t)contexts);
    batch.listed = (uint8_t *)(batch.constraints + rows);
    batch.symbols = batch.listed + contexts;
    for (const uint8_t *at = batch.symbols; at < (uint8_t *)record + length;)
        if (*at++ == SYMBOL_END) symbol_starts[++batch.symbol_count] = at - batch.symbols;
    int confirmed = confirm_pack(pending, &batch);
    free(symbol_starts);
    return confirmed == NO_MEMORY ? -ENOMEM : settle(pending, confirmed);
}
