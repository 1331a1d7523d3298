/* Hashes that are the same on every machine and in every run, as stored models need.
 * hashing.py gives the same values. */
#ifndef PACKEDFMT_HASHING_H
#define PACKEDFMT_HASHING_H

#include <stdint.h>

/* The hash of a pair, in order. Either may be a hash or a small number. */
static inline uint64_t hash_pair(uint64_t first, uint64_t second) {
    uint64_t mixed = (first + 1) * UINT64_C(0x9E3779B97F4A7C15);
    mixed = ((mixed ^ (mixed >> 32)) + second) * UINT64_C(0xD6E8FEB86659FD93);
    return mixed ^ (mixed >> 32);
}

/* FNV-1a over a text's UTF-8, and then mixed. */
static inline uint64_t hash_text(const uint8_t *text, int64_t length) {
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (int64_t i = 0; i < length; i++) hash = (hash ^ text[i]) * UINT64_C(0x100000001B3);
    return hash_pair(hash, 0);
}

#endif
