/* The frames of a plain or compact stream (SPEC.md sections 6 and 17). */
#include "blocks.h"
#include "checksums.h"
#include "forms.h"
#include "protobuf.h"

enum { HEADER_FRAME = 1, BATCH_FRAME, END_FRAME, TABLES_FRAME, BLOCK_FRAME };

enum {
    HEADER_VERSION = TAG(1, VARINT),
    HEADER_FEATURE = TAG(2, SIZED),
    HEADER_OPTION = TAG(3, SIZED),
    HEADER_TYPE = TAG(4, SIZED),
    HEADER_TABLE = TAG(5, SIZED),
    OPTION_KEY = TAG(1, SIZED),
    OPTION_VALUE = TAG(2, SIZED),
    PACK_COUNT = TAG(1, VARINT), /* of an End and of a Block */
    TABLES_ROW = TAG(1, SIZED),
    BLOCK_ROW = TAG(2, SIZED),
    ROW_ARRAY = TAG(1, SIZED),
    ROW_DATA_TYPE = TAG(2, SIZED),
    ROW_WIDTH = TAG(3, VARINT),
    ROW_FRAME = TAG(4, SIZED)
};

struct Stream {
    packedfmt_read_function *read;
    void *source;
    uint64_t offset;
    Crc crc;
    Scratch payload;
    BlockDecoder decoder;
};

/* How many bytes came before the end, up to `size`, or -1. */
static ptrdiff_t read_bytes(Stream *stream, uint8_t *buffer, size_t size, packedfmt_error *error) {
    size_t done = 0;
    while (done < size) {
        ptrdiff_t got = stream->read(stream->source, buffer + done, size - done);
        if (got < 0 || (size_t)got > size - done) return fail(error, "io-error", "the stream cannot be read");
        if (!got) break;
        done += (size_t)got;
    }
    stream->offset += done;
    return (ptrdiff_t)done;
}

/* Read `size` bytes and the check after them, for which `buffer` has room too. */
static int read_checked(Stream *stream, uint8_t *buffer, size_t size, packedfmt_error *error) {
    ptrdiff_t got = read_bytes(stream, buffer, size + 4, error);
    if (got < 0) return -1;
    if ((size_t)got < size + 4) return fail(error, "truncated", "the stream stops before its end");
    add_to_crc(&stream->crc, buffer, size);
    if (little_endian(buffer + size, 4) == stream->crc.value) return 0;
    return fail(error, "checksum-mismatch", "a frame fails its check");
}

/* The frame's kind, or -1. */
static int read_frame(Stream *stream, Span *payload, packedfmt_error *error) {
    uint8_t start[9];
    if (read_checked(stream, start, 5, error)) return -1;
    size_t size = (size_t)little_endian(start + 1, 4);
    if (check_limit(error, "bytes in a frame", size, MAX_FRAME_BYTES)) return -1;
    if (!reserve(&stream->payload, size + 4)) return no_memory(error);
    *payload = (Span){stream->payload.data, size};
    return read_checked(stream, stream->payload.data, size, error) ? -1 : start[0];
}

static int check_option(Span in, packedfmt_error *error) {
    WireField field;
    int found;
    while ((found = next_field(&in, &field, error)) > 0)
        if ((field.tag == OPTION_KEY || field.tag == OPTION_VALUE) && check_string(field.bytes, error)) return -1;
    return found;
}

static int read_header(Features *features, Span whole, packedfmt_error *error) {
    WireField field;
    uint32_t version = 0;
    int found, uses_rewrite = 0;
    for (Span in = whole; (found = next_field(&in, &field, error)) > 0;) {
        if (field.tag == HEADER_VERSION) version = (uint32_t)field.number;
        if (field.tag == HEADER_FEATURE && check_string(field.bytes, error)) return -1;
        if (field.tag == HEADER_OPTION && check_option(field.bytes, error)) return -1;
        uses_rewrite |= field.tag == HEADER_TYPE || field.tag == HEADER_TABLE;
    }
    if (found || check_version(version, error)) return -1;
    for (Span in = whole; next_field(&in, &field, error) > 0;)
        if (field.tag == HEADER_FEATURE && declare_feature(features, field.bytes, 1, error)) return -1;
    return uses_rewrite ? undeclared_feature("rewrite", error) : 0;
}

static int read_start(Stream *stream, packedfmt_error *error) {
    uint8_t magic[8];
    ptrdiff_t got = read_bytes(stream, magic, sizeof magic, error);
    if (got < 0) return -1;
    if (!got || memcmp(magic, "\x89PKD\r\n\x1A\n", (size_t)got))
        return fail(error, "not-packedfmt", "it does not start as a stream does");
    if (got < (ptrdiff_t)sizeof magic) return fail(error, "truncated", "the stream stops inside its magic");
    start_crc(&stream->crc);
    add_to_crc(&stream->crc, magic, sizeof magic);
    Span payload = {0};
    int kind = read_frame(stream, &payload, error);
    if (kind >= 0 && kind != HEADER_FRAME) return MALFORMED(error, "the first frame is no header");
    return kind < 0 || read_header(&stream->decoder.features, payload, error) ? locate(error, "the header") : 0;
}

/* Put a CompressedRow in its place, if it is of an array from `first` to before `end`. */
static int read_row(Span in, StoredRow *rows, int first, int end, packedfmt_error *error) {
    Span name = {0}, data_type = {0}, frame = {0};
    uint64_t width = 0;
    WireField field;
    int found;
    while ((found = next_field(&in, &field, error)) > 0) {
        if (field.tag == ROW_ARRAY && check_string(name = field.bytes, error)) return -1;
        if (field.tag == ROW_DATA_TYPE && check_string(data_type = field.bytes, error)) return -1;
        if (field.tag == ROW_WIDTH) width = field.number;
        if (field.tag == ROW_FRAME) frame = field.bytes;
    }
    for (int array = first; array < end && !found; array++) {
        if (!span_is(name, ARRAY_NAMES[array])) continue;
        if (rows[array].type) return MALFORMED(error, "the row of %s comes twice", ARRAY_NAMES[array]);
        if (set_row_shape(rows + array, array, data_type, width, error)) return -1;
        rows[array].frame = frame;
    }
    return found;
}

static int read_compressed(Stream *stream, int kind, Span in, Packs *packs, packedfmt_error *error) {
    StoredRow rows[ARRAYS] = {{0}};
    uint64_t pack_count = 0;
    WireField field;
    int found, is_block = kind == BLOCK_FRAME;
    while ((found = next_field(&in, &field, error)) > 0) {
        if (field.tag == PACK_COUNT) pack_count = field.number;
        if (is_block && field.tag == BLOCK_ROW && read_row(field.bytes, rows, 0, SYMBOLS, error)) return -1;
        if (!is_block && field.tag == TABLES_ROW && read_row(field.bytes, rows, SYMBOLS, ARRAYS, error)) return -1;
    }
    if (found) return -1;
    return is_block ? decode_block(&stream->decoder, rows, pack_count, packs, error)
                    : decode_tables(&stream->decoder, rows, error);
}

static int read_end(Stream *stream, Span in, uint64_t packs, packedfmt_error *error) {
    uint64_t stated = 0;
    WireField field;
    int found;
    while ((found = next_field(&in, &field, error)) > 0)
        if (field.tag == PACK_COUNT) stated = field.number;
    if (found) return -1;
    if (stated != packs)
        return MALFORMED(error, "the stream has %" PRIu64 " packs, but its end says %" PRIu64, packs, stated);
    uint8_t byte;
    ptrdiff_t got = read_bytes(stream, &byte, 1, error);
    return got > 0 ? fail(error, "trailing-data", "bytes follow the stream's end") : (int)got;
}

int read_stream(Stream *stream, Packs *packs, packedfmt_error *error) {
    Features features = stream->decoder.features;
    uint64_t offset = stream->offset;
    Span payload = {0};
    int kind = read_frame(stream, &payload, error), failed;
    if (kind < 0) failed = 1;
    else if (kind == END_FRAME) failed = read_end(stream, payload, packs->position, error);
    else if (kind == BATCH_FRAME && !features.compact) failed = read_pack_batch(packs, payload, features, error);
    else if ((kind == TABLES_FRAME || kind == BLOCK_FRAME) && features.compact)
        failed = read_compressed(stream, kind, payload, packs, error);
    else failed = MALFORMED(error, "a frame of kind %d does not belong here", kind);
    return failed ? locate(error, "the frame at byte %" PRIu64, offset) : kind != END_FRAME;
}

Stream *open_stream(packedfmt_read_function *read, void *source, packedfmt_error *error) {
    Stream *stream = calloc(1, sizeof *stream);
    if (!stream) return no_memory(error), NULL;
    stream->read = read;
    stream->source = source;
    if (!read_start(stream, error)) return stream;
    close_stream(stream);
    return NULL;
}

void close_stream(Stream *stream) {
    if (!stream) return;
    free_block_decoder(&stream->decoder);
    free(stream->payload.data);
    free(stream);
}
