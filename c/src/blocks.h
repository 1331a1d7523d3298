/* Compressed tables and blocks, as archives and compact streams have them (SPEC.md section 7). */
#ifndef PACKEDFMT_BLOCKS_H
#define PACKEDFMT_BLOCKS_H

#include <zstd.h>

#include "packs.h"

/* The arrays, after the kernel's columns. A block has those before SYMBOLS. */
enum { IDS = ATOMS + 1, SIZES, OR_LABELS, REWRITE, SYMBOLS, TERMS, ARRAYS };
extern const char *const ARRAY_NAMES[ARRAYS];

/* `type` is as in a Column, and 0 if the array is absent. */
typedef struct { int type; uint64_t width; Span frame; } StoredRow;

/* rows.c. All return 0 or -1, and work on the arrays from `first` to before `end`. */

int set_row_shape(StoredRow *row, int array, Span data_type, uint64_t width, packedfmt_error *error);
/* That the rows of tables, or of a block, are all there and within their limit. */
int check_rows(const StoredRow *rows, int first, int end, packedfmt_error *error);
/* For a row that has passed check_rows. */
int check_frame_size(const StoredRow *row, uint64_t size, packedfmt_error *error);
/* The caller frees each column's data, also after a failure. */
int decompress_rows(ZSTD_DCtx **zstd, const StoredRow *rows, int first, int end, Column *columns,
                    packedfmt_error *error);

/* blocks.c */

typedef struct { Features features; ZSTD_DCtx *zstd; Tables *tables; } BlockDecoder;

int decode_tables(BlockDecoder *decoder, const StoredRow rows[ARRAYS], packedfmt_error *error);
/* Fill new `packs`, with the latest tables. */
int decode_block(BlockDecoder *decoder, const StoredRow rows[ARRAYS], uint64_t pack_count, Packs *packs,
                 packedfmt_error *error);
void free_block_decoder(BlockDecoder *decoder);

#endif
