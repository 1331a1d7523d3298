/* See checksums.h. SHA-256 is that of FIPS 180-4. */
#include "checksums.h"

void start_crc(Crc *crc) {
    crc->value = 0;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t rest = byte;
        for (int bit = 1; bit <= 64; bit++) {
            rest = rest >> 1 ^ (rest & 1 ? 0xEDB88320u : 0);
            if (bit % 8 == 0) crc->table[bit / 8 - 1][byte] = rest;
        }
    }
}

void add_to_crc(Crc *crc, const uint8_t *bytes, size_t size) {
    uint32_t rest = ~crc->value;
    for (; size >= 8; size -= 8, bytes += 8) {
        uint64_t word = little_endian(bytes, 8) ^ rest;
        rest = 0;
        for (int i = 0; i < 8; i++) rest ^= crc->table[7 - i][word >> 8 * i & 0xFF];
    }
    while (size--) rest = rest >> 8 ^ crc->table[0][(rest ^ *bytes++) & 0xFF];
    crc->value = ~rest;
}

/* The fractions of the cube roots of the first 64 primes, and of the square roots of the first 8. */
static const uint32_t ROUND_CONSTANTS[64] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2,
};
static const uint32_t FIRST_STATE[8] = {
    0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19,
};

static inline uint32_t rotated(uint32_t word, int bits) { return word >> bits | word << (32 - bits); }

static void hash_block(uint32_t state[8], const uint8_t *block) {
    uint32_t words[64];
    for (int i = 0; i < 16; i++, block += 4)
        words[i] = (uint32_t)block[0] << 24 | (uint32_t)block[1] << 16 | (uint32_t)block[2] << 8 | block[3];
    for (int i = 16; i < 64; i++) {
        uint32_t far = words[i - 15], near = words[i - 2];
        words[i] = words[i - 16] + words[i - 7] + (rotated(far, 7) ^ rotated(far, 18) ^ far >> 3) +
                   (rotated(near, 17) ^ rotated(near, 19) ^ near >> 10);
    }
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
    for (int i = 0; i < 64; i++) {
        uint32_t first = h + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) + ((e & f) ^ (~e & g)) +
                         ROUND_CONSTANTS[i] + words[i];
        uint32_t second = (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g, g = f, f = e, e = d + first, d = c, c = b, b = a, a = first + second;
    }
    const uint32_t added[8] = {a, b, c, d, e, f, g, h};
    for (int i = 0; i < 8; i++) state[i] += added[i];
}

int has_digest(Span bytes, const uint8_t digits[DIGEST_DIGITS]) {
    uint32_t state[8];
    uint8_t tail[128] = {0};
    size_t left = bytes.size % 64, whole = bytes.size - left, padded = left < 56 ? 64 : 128;
    memcpy(state, FIRST_STATE, sizeof state);
    for (size_t at = 0; at < whole; at += 64) hash_block(state, bytes.at + at);
    if (left) memcpy(tail, bytes.at + whole, left);
    tail[left] = 0x80;
    for (size_t i = 0; i < 8; i++) tail[padded - 1 - i] = (uint8_t)(8 * (uint64_t)bytes.size >> 8 * i);
    for (size_t at = 0; at < padded; at += 64) hash_block(state, tail + at);
    for (int i = 0; i < DIGEST_DIGITS; i++)
        if (digits[i] != "0123456789abcdef"[state[i / 8] >> (28 - i % 8 * 4) & 15]) return 0;
    return 1;
}
