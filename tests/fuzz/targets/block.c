/* The input is the rows of a segment's tables and of a block, uncompressed, as block_rows.py lays
 * them out. The steps are those of blocks/decode.py, but that padding may hold anything. */
#include "fuzz.h"

#include "decode.c"

enum { SYMBOLS, TERMS, IDS, SIZES, FIRST_COLUMN, ROWS = FIRST_COLUMN + ATOMS + 1 };
/* Most mutated blocks that pass differ only in their padding. */
enum { SAMPLED_ONE_IN = 8 };

static Column next_row(const uint8_t **at, const uint8_t *end, int holds_strings) {
    static const int types[] = {1, -1, 2, -2, 4, -4};
    const uint8_t *start = *at, *stop = start;
    while (stop < end && (end - stop < 2 || stop[0] != 0xC0 || stop[1] != 0xC1)) stop++;
    *at = stop < end ? stop + 2 : end;
    int type = holds_strings || start == stop ? 1 : types[*start++ % 6];
    int64_t length = (stop - start) / abs(type);
    while (holds_strings && length && start[length - 1] != 0xFF) length--;
    return (Column){exact_copy(start, (size_t)(length * abs(type))), length, type, 0};
}

/* How many strings a row has, or NONE if one is not UTF-8. */
static int64_t split_strings(Column row, int64_t **starts) {
    const uint8_t *text = row.data;
    int64_t count = 0;
    for (int64_t i = 0; i < row.length; i++) count += text[i] == 0xFF;
    int64_t *start = *starts = allocate(8 * (size_t)(count + 1));
    pk_split(text, row.length, start);
    for (int64_t i = 0; i < count; i++)
        if (!is_utf8(text + start[i], (size_t)(start[i + 1] - start[i] - 1))) return NONE;
    return count;
}

static int decode(Column *rows, Batch *batch) {
    int64_t *symbol_starts, *id_starts;
    int64_t symbols = split_strings(rows[SYMBOLS], &symbol_starts), packs = split_strings(rows[IDS], &id_starts);
    if (symbols == NONE || packs < 1 || has_control(rows[IDS].data, (size_t)rows[IDS].length)) return 0;
    int64_t term_count = rows[TERMS].length / 3, *roots = allocate(8 * (size_t)packs);
    Term *terms = allocate((size_t)term_count * sizeof *terms);
    Start *starts = allocate((size_t)(packs + 1) * sizeof *starts);
    Column *columns = rows + FIRST_COLUMN;
    Totals totals = {0};
    if (pk_terms(rows + TERMS, symbols, terms) != NONE || pk_starts(rows + SIZES, packs, starts, roots, &totals) ||
        totals.contexts > columns[CONTEXTS].length || totals.constraints > columns[CONSTRAINTS].length)
        return 0;
    size_t n = (size_t)totals.contexts;
    *batch = (Batch){packs, symbols, starts, allocate(4 * n), allocate(8 * n), allocate(n),
                     allocate((size_t)totals.constraints * sizeof(Constraint)), rows[SYMBOLS].data,
                     symbol_starts, NULL, NULL};
    return pk_decode(batch, columns, roots, terms, term_count, &(DecodeFault){0}) == SOUND &&
           pk_validate(batch, allocate(8 * (size_t)packs)) == NONE;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Column rows[ROWS];
    const uint8_t *at = data;
    for (int row = 0; row < ROWS; row++) rows[row] = next_row(&at, data + size, row == SYMBOLS || row == IDS);
    Batch batch;
    if (decode(rows, &batch)) {
        static uint64_t accepted;
        if (accepted++ % SAMPLED_ONE_IN == 0) sample_accepted(data, (int64_t)size);
        check_batch(&batch, rows[IDS].data, rows[IDS].length);
    }
    return finish_input();
}
