/* Deflate (RFC 1951), decoded only as far as it is read, so that memory does not grow with the data.
 * Most of what a zip holds is compressed by zstd already, so this is plain rather than quick. */
#include "files.h"

enum { WINDOW = 1 << 15, LONGEST_CODE = 15, LITERALS = 288, DISTANCES = 32, END_OF_BLOCK = 256 };
enum { BETWEEN_BLOCKS, IN_STORED_BLOCK, IN_CODED_BLOCK };

/* How many codes each length has, and the symbols in the order of their codes. */
typedef struct { uint16_t counts[LONGEST_CODE + 1], symbols[LITERALS]; } Huffman;

struct Inflater {
    FileRange compressed;
    packedfmt_error *error;
    int failed, state, in_last_block, bit_count;
    uint32_t bits, stored_left, copy_left, distance;
    uint64_t written;
    size_t taken, held;
    Huffman literals, distances;
    uint8_t input[1 << 14], window[WINDOW];
};

Inflater *new_inflater(FileRange compressed) {
    Inflater *inflater = calloc(1, sizeof *inflater);
    if (inflater) inflater->compressed = compressed;
    return inflater;
}

/* After the first fault, all bits read as 0 until read_inflated notices. */
static uint32_t broken(Inflater *z) {
    if (!z->failed) z->failed = MALFORMED(z->error, "the zip's entry cannot be inflated");
    return 0;
}

static uint32_t take_bits(Inflater *z, int count) {
    for (; z->bit_count < count; z->bit_count += 8) {
        if (z->taken == z->held) {
            ptrdiff_t got = z->failed ? 0 : read_range(&z->compressed, z->input, sizeof z->input, z->error);
            if (got < 0) z->failed = 1;
            if (got <= 0) return broken(z);
            z->taken = 0;
            z->held = (size_t)got;
        }
        z->bits |= (uint32_t)z->input[z->taken++] << z->bit_count;
    }
    uint32_t value = z->bits & ((1u << count) - 1);
    z->bits >>= count;
    z->bit_count -= count;
    return value;
}

static void set_code(Inflater *z, Huffman *code, const uint8_t *lengths, uint32_t count) {
    int32_t unused = 1;
    uint16_t placed = 0;
    for (int length = 1; length <= LONGEST_CODE; length++) {
        uint16_t before = placed;
        for (uint16_t symbol = 0; symbol < count; symbol++)
            if (lengths[symbol] == length) code->symbols[placed++] = symbol;
        code->counts[length] = (uint16_t)(placed - before);
        if ((unused = 2 * unused - code->counts[length]) < 0) broken(z);
    }
}

static uint32_t take_symbol(Inflater *z, const Huffman *code) {
    /* `rank` is the place of the bits so far among those of their length that no shorter code starts. */
    uint32_t rank = 0, shorter = 0;
    for (int length = 1; length <= LONGEST_CODE; length++) {
        rank = 2 * rank + take_bits(z, 1);
        if (rank < code->counts[length]) return code->symbols[shorter + rank];
        rank -= code->counts[length];
        shorter += code->counts[length];
    }
    return broken(z);
}

static void set_fixed_codes(Inflater *z) {
    uint8_t lengths[LITERALS];
    for (int i = 0; i < LITERALS; i++) lengths[i] = i < 144 || i >= 280 ? 8 : i < 256 ? 9 : 7;
    set_code(z, &z->literals, lengths, LITERALS);
    set_code(z, &z->distances, memset(lengths, 5, DISTANCES), DISTANCES);
}

static void take_codes(Inflater *z) {
    static const uint8_t ORDER[19] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[LITERALS + DISTANCES] = {0};
    uint32_t literals = 257 + take_bits(z, 5), distances = 1 + take_bits(z, 5), listed = 4 + take_bits(z, 4);
    Huffman length_code;
    for (uint32_t i = 0; i < listed; i++) lengths[ORDER[i]] = (uint8_t)take_bits(z, 3);
    set_code(z, &length_code, lengths, sizeof ORDER);
    for (uint32_t done = 0; done < literals + distances && !z->failed;) {
        uint32_t symbol = take_symbol(z, &length_code);
        uint32_t times = symbol < 16 ? 1 : symbol < 18 ? 3 + take_bits(z, (int)symbol - 14) : 11 + take_bits(z, 7);
        if (times > literals + distances - done || (symbol == 16 && !done)) broken(z);
        else memset(lengths + done, symbol < 16 ? (int)symbol : symbol == 16 ? lengths[done - 1] : 0, times);
        done += times;
    }
    set_code(z, &z->literals, lengths, literals);
    set_code(z, &z->distances, lengths + literals, distances);
}

static void start_block(Inflater *z) {
    z->in_last_block = (int)take_bits(z, 1);
    uint32_t kind = take_bits(z, 2);
    z->state = kind ? IN_CODED_BLOCK : IN_STORED_BLOCK;
    if (kind == 1) set_fixed_codes(z);
    if (kind == 2) take_codes(z);
    if (kind == 3) broken(z);
    if (kind) return;
    take_bits(z, z->bit_count % 8);
    z->stored_left = take_bits(z, 16);
    if ((take_bits(z, 16) ^ z->stored_left) != 0xFFFF) broken(z);
}

/* Lengths and distances are coded alike: each run of 2^`shift` codes has one more extra bit. */
static uint32_t take_amount(Inflater *z, uint32_t code, int shift) {
    uint32_t run = 1u << shift;
    if (code < run) return code;
    int extra = (int)(code >> shift) - 1;
    return ((run + code % run) << extra) + take_bits(z, extra);
}

static void start_copy(Inflater *z, uint32_t length_code) {
    z->copy_left = length_code == 28 ? 258 : 3 + take_amount(z, length_code, 2);
    uint32_t distance_code = take_symbol(z, &z->distances);
    z->distance = 1 + take_amount(z, distance_code, 1);
    if (length_code > 28 || distance_code > 29 || z->distance > z->written) broken(z);
}

/* The next byte, or NONE at the end or after a fault. */
static int next_byte(Inflater *z) {
    while (!z->failed) {
        if (z->copy_left) {
            z->copy_left--;
            return z->window[(z->written - z->distance) % WINDOW];
        }
        if (z->state == BETWEEN_BLOCKS) {
            if (z->in_last_block) break;
            start_block(z);
        } else if (z->state == IN_STORED_BLOCK) {
            if (z->stored_left--) return (int)take_bits(z, 8);
            z->state = BETWEEN_BLOCKS;
        } else {
            uint32_t symbol = take_symbol(z, &z->literals);
            if (symbol < END_OF_BLOCK) return (int)symbol;
            if (symbol == END_OF_BLOCK) z->state = BETWEEN_BLOCKS;
            else start_copy(z, symbol - END_OF_BLOCK - 1);
        }
    }
    return NONE;
}

ptrdiff_t read_inflated(Inflater *z, uint8_t *buffer, size_t size, packedfmt_error *error) {
    size_t done = 0;
    z->error = error;
    for (int byte; done < size && (byte = next_byte(z)) != NONE;)
        buffer[done++] = z->window[z->written++ % WINDOW] = (uint8_t)byte;
    return z->failed ? -1 : (ptrdiff_t)done;
}
