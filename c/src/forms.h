/* The forms that a reader takes its packs from.
 *
 * An open_ function checks the header, and returns NULL on failure. A read_ function fills new
 * `packs`, perhaps with none, and returns 1, or 0 at the set's end, or -1. */
#ifndef PACKEDFMT_FORMS_H
#define PACKEDFMT_FORMS_H

#include "files.h"
#include "packs.h"

typedef struct Stream Stream;
Stream *open_stream(packedfmt_read_function *read, void *source, packedfmt_error *error);
int read_stream(Stream *stream, Packs *packs, packedfmt_error *error);
void close_stream(Stream *stream);

typedef struct Archive Archive;
/* `store` must outlive it. */
Archive *open_archive(Store *store, packedfmt_error *error);
int read_archive(Archive *archive, Packs *packs, packedfmt_error *error);
void close_archive(Archive *archive);

#endif
