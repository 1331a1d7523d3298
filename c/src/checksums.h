/* A stream's CRC-32 and an archive's digests. */
#ifndef PACKEDFMT_CHECKSUMS_H
#define PACKEDFMT_CHECKSUMS_H

#include "base.h"

/* Each stream has its own tables, so that threads share nothing. */
typedef struct { uint32_t value, table[8][256]; } Crc;

void start_crc(Crc *crc);
void add_to_crc(Crc *crc, const uint8_t *bytes, size_t size);

enum { DIGEST_DIGITS = 32 };

/* Whether these are the first hex digits of the bytes' SHA-256. */
int has_digest(Span bytes, const uint8_t digits[DIGEST_DIGITS]);

#endif
