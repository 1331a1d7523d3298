/* The shapes of rows, and their zstd frames (SPEC.md section 7.3). */
#include <zstd_errors.h>

#include "blocks.h"

const char *const ARRAY_NAMES[ARRAYS] = {
    [CONTEXTS] = "contexts", [LINKS] = "links", [ROOTS] = "roots", [CONSTRAINTS] = "constraints",
    [LABELS] = "labels", [NODES] = "nodes", [ATOMS] = "atoms", [IDS] = "ids", [SIZES] = "sizes",
    [OR_LABELS] = "or_labels", [REWRITE] = "rewrite", [SYMBOLS] = "symbols", [TERMS] = "terms"};

/* Held low enough that sums cannot overflow, and far past every limit. */
static uint64_t row_bytes(const StoredRow *row) {
    const uint64_t most = (uint64_t)1 << 56;
    return (row->width < most ? row->width : most) * (uint64_t)abs(row->type);
}

int set_row_shape(StoredRow *row, int array, Span data_type, uint64_t width, packedfmt_error *error) {
    static const struct { const char *name; int type; } TYPES[] = {
        {"uint8", 1}, {"int8", -1}, {"uint16", 2}, {"int16", -2}, {"uint32", 4}, {"int32", -4}};
    *row = (StoredRow){.width = width};
    for (size_t i = 0; i < sizeof TYPES / sizeof *TYPES; i++)
        if (span_is(data_type, TYPES[i].name)) row->type = TYPES[i].type;
    if (!row->type || (row->type != 1 && (array == IDS || array == SYMBOLS)))
        return MALFORMED(error, "the array %s has a wrong data type", ARRAY_NAMES[array]);
    return width ? 0 : MALFORMED(error, "the array %s has a wrong width", ARRAY_NAMES[array]);
}

int check_rows(const StoredRow *rows, int first, int end, packedfmt_error *error) {
    uint64_t bytes = 0;
    for (int array = first; array < end; array++) {
        if (!rows[array].type && array != OR_LABELS && array != REWRITE)
            return MALFORMED(error, "the array %s is absent", ARRAY_NAMES[array]);
        bytes += row_bytes(rows + array);
    }
    return first == SYMBOLS ? check_limit(error, "bytes in the tables", bytes, MAX_TABLE_BYTES)
                            : check_limit(error, "bytes in a block", bytes, MAX_BLOCK_BYTES);
}

int check_frame_size(const StoredRow *row, uint64_t size, packedfmt_error *error) {
    uint64_t bytes = row_bytes(row);
    return size <= bytes + bytes / 64 + 1024 ? 0 : MALFORMED(error, "a chunk is too large for its row");
}

static int decompress_row(ZSTD_DCtx *zstd, const StoredRow *row, Column *column, packedfmt_error *error) {
    Span frame = row->frame;
    size_t bytes = (size_t)row_bytes(row);
    if (check_frame_size(row, frame.size, error)) return -1;
    /* zstd itself would also take several frames, skippable ones, and those of its old versions. */
    if (frame.size < 4 || little_endian(frame.at, 4) != ZSTD_MAGICNUMBER ||
        ZSTD_findFrameCompressedSize(frame.at, frame.size) != frame.size)
        return MALFORMED(error, "a chunk is not one zstd frame");
    void *data = malloc(bytes);
    if (!data) return no_memory(error);
    *column = (Column){data, (int64_t)row->width, row->type, 0};
    size_t got = ZSTD_decompressDCtx(zstd, data, bytes, frame.at, frame.size);
    if (ZSTD_getErrorCode(got) == ZSTD_error_memory_allocation) return no_memory(error);
    if (ZSTD_isError(got)) return MALFORMED(error, "zstd refuses a chunk: %s", ZSTD_getErrorName(got));
    return got == bytes ? 0 : MALFORMED(error, "a chunk is shorter than its row");
}

int decompress_rows(ZSTD_DCtx **zstd, const StoredRow *rows, int first, int end, Column *columns,
                    packedfmt_error *error) {
    if (check_rows(rows, first, end, error)) return -1;
    if (!*zstd && !(*zstd = ZSTD_createDCtx())) return no_memory(error);
    for (int array = first; array < end; array++)
        if (rows[array].type && decompress_row(*zstd, rows + array, columns + array, error))
            return locate(error, "%s", ARRAY_NAMES[array]);
    return 0;
}
