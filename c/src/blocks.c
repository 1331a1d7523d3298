/* From rows to valid packs (SPEC.md sections 7.4 and 7.5). The kernel decodes and checks them. */
#include "blocks.h"

static int row_fault(int array, int why, packedfmt_error *error) {
    return MALFORMED(error, "the row of %s %s", ARRAY_NAMES[array],
                     why == RUNS_OUT ? "ends too early" : "holds a value that is out of range");
}

static int rest_is_zero(const Column *column) {
    const uint8_t *bytes = column->data;
    int64_t size = llabs(column->type);
    uint8_t bits = 0;
    for (int64_t at = column->used * size; at < column->length * size; at++) bits |= bytes[at];
    return !bits;
}

static int check_padding(const Column *columns, int array, packedfmt_error *error) {
    if (rest_is_zero(columns + array)) return 0;
    return MALFORMED(error, "the row of %s holds more than its packs use", ARRAY_NAMES[array]);
}

/* The number of a row's strings, which it marks as used, or -1. */
static int64_t count_strings(Column *columns, int array, packedfmt_error *error) {
    Column *column = columns + array;
    const uint8_t *bytes = column->data;
    int64_t count = 0;
    for (int64_t at = 0; at < column->length; at++) {
        if (bytes[at] != 0xFF) continue;
        if (!is_utf8(bytes + column->used, (size_t)(at - column->used)))
            return MALFORMED(error, "a string among the %s is not UTF-8", ARRAY_NAMES[array]);
        column->used = at + 1;
        count++;
    }
    return check_padding(columns, array, error) ? -1 : count;
}

/* The column's data, which is then the caller's to free. */
static void *keep_data(Column *column) {
    void *data = (void *)column->data;
    column->data = NULL;
    return data;
}

static void free_columns(Column *columns) {
    for (int array = 0; array < ARRAYS; array++) free(keep_data(columns + array));
}

static int fill_tables(Tables *tables, Column *columns, packedfmt_error *error) {
    int64_t count = tables->symbol_count = count_strings(columns, SYMBOLS, error);
    if (count < 0 || check_limit(error, "symbols in a segment", (uint64_t)count, MAX_SYMBOLS)) return -1;
    tables->term_count = columns[TERMS].length / 3;
    tables->symbols = keep_data(columns + SYMBOLS);
    tables->symbol_starts = malloc(((size_t)count + 1) * sizeof *tables->symbol_starts);
    tables->terms = malloc(((size_t)tables->term_count + 1) * sizeof *tables->terms);
    if (!tables->symbol_starts || !tables->terms) return no_memory(error);
    tables->longest_symbol = pk_split(tables->symbols, columns[SYMBOLS].used, tables->symbol_starts);
    if (pk_terms(columns + TERMS, count, tables->terms) != NONE) return row_fault(TERMS, OUT_OF_RANGE, error);
    return check_padding(columns, TERMS, error);
}

int decode_tables(BlockDecoder *decoder, const StoredRow rows[ARRAYS], packedfmt_error *error) {
    release_tables(decoder->tables);
    if (!(decoder->tables = calloc(1, sizeof *decoder->tables))) return no_memory(error);
    atomic_init(&decoder->tables->users, 1);
    Column columns[ARRAYS] = {{0}};
    int failed = decompress_rows(&decoder->zstd, rows, SYMBOLS, ARRAYS, columns, error) ||
                 fill_tables(decoder->tables, columns, error);
    free_columns(columns);
    return -failed;
}

static int decode_ids(Packs *packs, Column *columns, packedfmt_error *error) {
    int64_t count = count_strings(columns, IDS, error);
    if (count < 0) return -1;
    if (count != packs->batch.packs)
        return MALFORMED(error, "the block has %" PRId64 " packs, but %" PRId64 " ids", packs->batch.packs, count);
    packs->ids = packs->id_row = keep_data(columns + IDS);
    if (!(packs->id_starts = malloc(((size_t)count + 1) * sizeof *packs->id_starts))) return no_memory(error);
    pk_split(packs->ids, columns[IDS].used, packs->id_starts);
    return 0;
}

/* `starts` and `roots` have room for the block's packs. */
static int decode_columns(Packs *packs, Column *columns, Start *starts, int64_t *roots, packedfmt_error *error) {
    Batch *batch = &packs->batch;
    const Tables *tables = packs->tables;
    Totals totals = {0};
    int why = pk_starts(columns + SIZES, batch->packs, starts, roots, &totals);
    if (why) return row_fault(SIZES, why, error);
    if (check_padding(columns, SIZES, error) ||
        check_limit(error, "contexts in a block", (uint64_t)totals.contexts, MAX_BLOCK_CONTEXTS) ||
        check_limit(error, "constraints in a block", (uint64_t)totals.constraints, MAX_BLOCK_CONSTRAINTS))
        return -1;
    size_t contexts = (size_t)totals.contexts, constraints = (size_t)totals.constraints;
    size_t start_bytes = ((size_t)batch->packs + 1) * sizeof *starts;
    packs->columns = malloc(start_bytes + constraints * sizeof(Constraint) + contexts * (3 * sizeof(int32_t) + 1));
    if (!packs->columns) return no_memory(error);
    batch->starts = memcpy(packs->columns, starts, start_bytes);
    batch->constraints = (Constraint *)((char *)packs->columns + start_bytes);
    batch->numbers = (uint32_t *)(batch->constraints + constraints);
    batch->links = (int32_t *)(batch->numbers + contexts);
    batch->listed = (uint8_t *)(batch->links + 2 * contexts);
    batch->symbols = tables->symbols;
    batch->symbol_starts = tables->symbol_starts;
    batch->symbol_count = tables->symbol_count;
    DecodeFault fault;
    if ((why = pk_decode(batch, columns, roots, tables->terms, tables->term_count, &fault))) {
        row_fault((int)fault.column, why, error);
        return locate(error, "pack %" PRIu64, packs->position + (uint64_t)fault.pack);
    }
    for (int array = CONTEXTS; array <= ATOMS; array++)
        if (check_padding(columns, array, error)) return -1;
    return 0;
}

/* Copy the next item of or_labels, which must be at least `low` and less than `high`. It, or -1. */
static int32_t copy_or_item(Packs *packs, Column *column, int32_t low, int32_t high, packedfmt_error *error) {
    if (column->used == column->length) return row_fault(OR_LABELS, RUNS_OUT, error);
    int64_t item = take(column);
    if (item < low || item >= high) return row_fault(OR_LABELS, OUT_OF_RANGE, error);
    return PUSH(packs->or_labels, (int32_t)item) ? (int32_t)item : no_memory(error);
}

/* SPEC.md section 16. */
static int decode_or_labels(Packs *packs, Column *columns, packedfmt_error *error) {
    Batch *batch = &packs->batch;
    Column *column = columns + OR_LABELS;
    uint64_t in_block = (uint64_t)batch->starts[batch->packs].source;
    for (const Start *start = batch->starts; start < batch->starts + batch->packs; start++) {
        int32_t contexts = start[1].contexts - start->contexts, count = start[1].source - start->source;
        uint64_t in_pack = (uint64_t)count;
        if (!PUSH(packs->or_starts, (int64_t)packs->or_labels.count)) return no_memory(error);
        int32_t labels = copy_or_item(packs, column, 0, count + 1, error), gap, more;
        if (labels < 0) return -1;
        for (int32_t place = 0; labels--; place++) {
            if ((gap = copy_or_item(packs, column, 0, count - place, error)) < 0 ||
                (more = copy_or_item(packs, column, 1, contexts, error)) < 0 ||
                check_limit(error, "or more constraints in a pack", in_pack += (uint64_t)more, MAX_CONSTRAINTS) ||
                check_limit(error, "or more constraints in a block", in_block += (uint64_t)more,
                            MAX_BLOCK_CONSTRAINTS))
                return -1;
            place += gap;
            for (int32_t index = batch->constraints[start->source + place].label; more--; index += 1 + gap)
                if ((gap = copy_or_item(packs, column, 0, contexts - index - 1, error)) < 0) return -1;
        }
    }
    batch->or_labels = packs->or_labels.items;
    batch->or_starts = packs->or_starts.items;
    return check_padding(columns, OR_LABELS, error);
}

static int explain_decoded_pack(const Batch *one, packedfmt_error *error) {
    VECTOR(RawLink) raw = {0};
    Numbers roots = {0};
    const int32_t *links = one->links + 2 * (size_t)one->starts->contexts;
    int32_t contexts = one->starts[1].contexts - one->starts->contexts;
    int kept = 1, orphans = 0;
    /* More links than these mean too many contexts, which is then the fault. */
    for (int32_t c = 0; c < contexts && kept && raw.count <= 4 * MAX_CONTEXTS; c++) {
        if (one->listed[one->starts->contexts + c]) kept = PUSH(roots, (uint32_t)c);
        for (uint8_t side = SOURCE; side <= TARGET && kept; side++) {
            int32_t link = links[2 * c + side], parent = c - (link - (link & 1)) / 2;
            if (!link) continue;
            orphans |= !links[2 * parent + side];
            kept = PUSH(raw, ((RawLink){(uint32_t)c, (uint32_t)c, side, STATEMENT})) &&
                   (link == 1 || PUSH(raw, ((RawLink){(uint32_t)parent, (uint32_t)c, side, link & 1})));
        }
    }
    if (!kept) no_memory(error);
    else if (orphans) MALFORMED(error, "a link leads to a parent that is not in the tree");
    else explain_pack(raw.items, raw.count, roots.items, roots.count, error);
    free(raw.items);
    free(roots.items);
    return -1;
}

static int check_decoded_pack(const Packs *packs, int64_t index, packedfmt_error *error) {
    Batch one = batch_of_one(&packs->batch, index);
    int64_t id_bytes = packs->id_starts[index + 1] - packs->id_starts[index] - 1, bytes = 0, width;
    int64_t constraints = one.starts[1].source - one.starts->source;
    if (has_control(packs->ids + packs->id_starts[index], (size_t)id_bytes))
        return fail(error, "bad-id", "its id has a control character");
    if (2 * constraints * packs->tables->longest_symbol + id_bytes > MAX_STRING_BYTES) pk_string_bytes(&one, &bytes);
    if (check_limit(error, "constraints", (uint64_t)constraints, MAX_CONSTRAINTS) ||
        check_limit(error, "bytes of strings", (uint64_t)(bytes + id_bytes), MAX_STRING_BYTES))
        return -1;
    int64_t invalid = pk_validate(&one, &width);
    if (invalid == NO_MEMORY) return no_memory(error);
    if (invalid != NONE) return explain_decoded_pack(&one, error);
    return check_limit(error, "contexts", (uint64_t)width, MAX_CONTEXTS);
}

static int fill_packs(Packs *packs, Column *columns, Features features, packedfmt_error *error) {
    if (!rest_is_zero(columns + REWRITE)) return undeclared_feature("rewrite", error);
    if (!features.or_labels && !rest_is_zero(columns + OR_LABELS)) return undeclared_feature("or-labels", error);
    size_t count = (size_t)packs->batch.packs;
    Start *starts = malloc((count + 1) * sizeof *starts);
    int64_t *roots = malloc(count * sizeof *roots);
    int failed = !starts || !roots ? no_memory(error)
                                   : decode_ids(packs, columns, error) ||
                                         decode_columns(packs, columns, starts, roots, error);
    free(starts);
    free(roots);
    if (failed || (features.or_labels && columns[OR_LABELS].type && decode_or_labels(packs, columns, error)))
        return -1;
    for (int64_t index = 0; index < packs->batch.packs; index++)
        if (check_decoded_pack(packs, index, error))
            return locate(error, "pack %" PRIu64, packs->position + (uint64_t)index);
    return 0;
}

int decode_block(BlockDecoder *decoder, const StoredRow rows[ARRAYS], uint64_t pack_count, Packs *packs,
                 packedfmt_error *error) {
    if (!decoder->tables) return MALFORMED(error, "a block comes before any tables");
    if (!pack_count) return MALFORMED(error, "a block has no packs");
    if (check_limit(error, "packs in a block", pack_count, MAX_BLOCK_PACKS)) return -1;
    packs->batch.packs = (int64_t)pack_count;
    packs->tables = decoder->tables;
    atomic_fetch_add(&packs->tables->users, 1);
    Column columns[ARRAYS] = {{0}};
    int failed = decompress_rows(&decoder->zstd, rows, 0, SYMBOLS, columns, error) ||
                 fill_packs(packs, columns, decoder->features, error);
    free_columns(columns);
    return -failed;
}

void free_block_decoder(BlockDecoder *decoder) {
    ZSTD_freeDCtx(decoder->zstd);
    release_tables(decoder->tables);
}
