/* An archive's files, in a folder or a zip. Each is read once, from its start. */
#ifndef PACKEDFMT_FILES_H
#define PACKEDFMT_FILES_H

#include "base.h"

/* The bytes of an open file that are yet to be read. */
typedef struct { int descriptor; uint64_t offset, left; } FileRange;

/* The read_ functions give `size` bytes, or fewer at the end. They return how many, or -1. */

ptrdiff_t read_range(FileRange *range, uint8_t *buffer, size_t size, packedfmt_error *error);

/* inflate.c */

typedef struct Inflater Inflater;
/* NULL without memory. It is freed with free(). */
Inflater *new_inflater(FileRange compressed);
ptrdiff_t read_inflated(Inflater *inflater, uint8_t *buffer, size_t size, packedfmt_error *error);

/* zip.c */

typedef struct { Span name; uint64_t offset, stored_size, size; unsigned method, flags; } ZipEntry;

typedef struct {
    FileRange whole;
    uint8_t *directory;
    VECTOR(ZipEntry) entries; /* by name, without the folder that holds the archive */
} Zip;

/* 0 or -1. The descriptor stays the caller's, and the zip is to be freed either way. */
int open_zip(Zip *zip, FileRange whole, packedfmt_error *error);
void free_zip(Zip *zip);
/* 1 with the entry's data, 0 if there is none, or -1. */
int find_in_zip(const Zip *zip, const char *name, FileRange *data, const ZipEntry **entry, packedfmt_error *error);

/* files.c */

/* `descriptor` is the folder's or the zip's. */
typedef struct { int descriptor, is_zip; Zip zip; } Store;

typedef struct { FileRange range; Inflater *inflater; uint64_t left; int owns_descriptor; } StoredFile;

/* 1, 0 if there is no such file, or -1. `file` starts as zeros, and close_file makes it so again. */
int open_file(const Store *store, const char *name, StoredFile *file, packedfmt_error *error);
ptrdiff_t read_file(StoredFile *file, uint8_t *buffer, size_t size, packedfmt_error *error);
void close_file(StoredFile *file);

#endif
