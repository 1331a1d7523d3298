/* libpackedfmt: reads packed transfer rules from streams and archives.
 *
 * A reader hands out a rule set's packs, in order. A cursor goes through one pack's rules.
 * This outline leaves out the checks for failure, which every caller needs.
 *
 *     packedfmt_error error;
 *     packedfmt_reader *reader = packedfmt_open("rules.zarr", &error);
 *     packedfmt_cursor *cursor = packedfmt_new_cursor(PACKEDFMT_ANY_SIZE, &error);
 *     packedfmt_pack *pack;
 *     packedfmt_rule rule;
 *     while (packedfmt_next_pack(reader, &pack, &error) == 1) {
 *         packedfmt_load(cursor, pack, &error);
 *         packedfmt_free_pack(pack);
 *         while (packedfmt_next_rule(cursor)) packedfmt_get_rule(cursor, &rule, &error);
 *     }
 *
 * Failure. A function that can fail takes a packedfmt_error, which may be NULL. On failure it
 * fills that in and returns -1 or NULL. The library never aborts, exits or prints.
 *
 * Threads. There is no global state. A reader or a cursor is for one thread at a time. A pack
 * never changes, so any number of threads may load it at once, each into its own cursor.
 *
 * Lifetimes. Readers, packs and cursors may be freed in any order, and freeing NULL does nothing.
 *
 * Large numbers. A count can have thousands of digits, so counts and rule numbers are decimal
 * strings. The functions that end in 64 take or give a uint64_t instead. Rules count from 0.
 */
#ifndef PACKEDFMT_H
#define PACKEDFMT_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__) && !defined(_WIN32)
#define PACKEDFMT_API __attribute__((visibility("default")))
#else
#define PACKEDFMT_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct packedfmt_reader packedfmt_reader;
typedef struct packedfmt_pack packedfmt_pack;
typedef struct packedfmt_cursor packedfmt_cursor;

typedef struct {
    /* A name from SPEC.md section 11, such as "truncated", or else "io-error" or "out-of-memory".
     * An argument that makes no sense is "bad-request". The string is static. */
    const char *name;
    /* Where and why, for people. */
    char message[512];
} packedfmt_error;

/* UTF-8 that may hold zero bytes, and is NOT followed by one. */
typedef struct { const char *data; size_t length; } packedfmt_string;

/* ---- Readers ---- */

/* Open a plain or compact stream, an archive's folder or a zipped archive, and check its header.
 * The feature "or-labels" is read. "rewrite" is refused, as "unsupported-feature". */
PACKEDFMT_API packedfmt_reader *packedfmt_open(const char *path, packedfmt_error *error);

/* Put up to `size` bytes in `buffer`, waiting for at least one. Return how many, 0 at the end,
 * or -1 on failure. It must not throw. */
typedef ptrdiff_t packedfmt_read_function(void *source, void *buffer, size_t size);

/* Open a plain or compact stream that `read` supplies. No more is asked for than the next frame,
 * so packs can be used while the writer is still at work. `source` stays the caller's. */
PACKEDFMT_API packedfmt_reader *packedfmt_open_stream(packedfmt_read_function *read, void *source,
                                                      packedfmt_error *error);

PACKEDFMT_API void packedfmt_close(packedfmt_reader *reader);

/* 1 with a valid pack, which the caller frees; 0 at the end; or -1. Only 0 says that the set was
 * whole. A reader that has failed gives the same error from then on. */
PACKEDFMT_API int packedfmt_next_pack(packedfmt_reader *reader, packedfmt_pack **pack,
                                      packedfmt_error *error);

/* ---- Packs ---- */

/* The id, valid as long as the pack. */
PACKEDFMT_API packedfmt_string packedfmt_pack_id(const packedfmt_pack *pack);

/* How many packs come before it in its set. */
PACKEDFMT_API uint64_t packedfmt_pack_position(const packedfmt_pack *pack);

/* Packs that were stored in one frame or block share memory, which goes with the last of them. */
PACKEDFMT_API void packedfmt_free_pack(packedfmt_pack *pack);

/* ---- Cursors ---- */

#define PACKEDFMT_ANY_SIZE UINT64_MAX

/* A cursor that sees, counts and numbers only the rules up to `max_size`, which is at least 1
 * (SPEC.md section 3.3). It has no rules until a pack is loaded. */
PACKEDFMT_API packedfmt_cursor *packedfmt_new_cursor(uint64_t max_size, packedfmt_error *error);

PACKEDFMT_API void packedfmt_free_cursor(packedfmt_cursor *cursor);

/* Stand before a pack's first rule. 0 or -1. */
PACKEDFMT_API int packedfmt_load(packedfmt_cursor *cursor, const packedfmt_pack *pack,
                                 packedfmt_error *error);

/* Move onto the next rule. 1, or 0 after the pack's last. It cannot fail. */
PACKEDFMT_API int packedfmt_next_rule(packedfmt_cursor *cursor);

/* The loaded pack's number of rules, valid until the next call with this cursor. The cursor does
 * not move. Counting and seeking may fail with "too-tangled" (SPEC.md section 3.4). */
PACKEDFMT_API const char *packedfmt_count(packedfmt_cursor *cursor, packedfmt_error *error);

/* 0 or -1. A count that does not fit is "limit-exceeded". */
PACKEDFMT_API int packedfmt_count64(packedfmt_cursor *cursor, uint64_t *count, packedfmt_error *error);

/* Move onto the loaded pack's rule `k`, without listing all those before it. 1, 0 if the pack has
 * no such rule, or -1. After 0 or -1 the cursor stands past the pack's last rule. */
PACKEDFMT_API int packedfmt_seek(packedfmt_cursor *cursor, const char *k, packedfmt_error *error);
PACKEDFMT_API int packedfmt_seek64(packedfmt_cursor *cursor, uint64_t k, packedfmt_error *error);

/* The same two over all the packs that a reader has yet to give, which they load in turn.
 * After a seek, the cursor has the pack that holds the rule, and the reader goes on after it. */
PACKEDFMT_API const char *packedfmt_count_set(packedfmt_reader *reader, packedfmt_cursor *cursor,
                                              packedfmt_error *error);
PACKEDFMT_API int packedfmt_seek_set(packedfmt_reader *reader, packedfmt_cursor *cursor,
                                     const char *k, packedfmt_error *error);

/* ---- The rule that a cursor is on ---- */

typedef struct {
    uint32_t context; /* its number in the pack: 7 for A7 */
    uint32_t number;  /* its number in the rule's line: 2 for n(2) or X2. The root is n(0). */
    int is_variable;
} packedfmt_node;

enum { PACKEDFMT_SOURCE, PACKEDFMT_TARGET };

/* relation(subject, value), where the value is `atom` if `has_atom`, and otherwise `node`. */
typedef struct {
    int side, has_atom;
    packedfmt_string relation, atom;
    packedfmt_node subject, node;
} packedfmt_constraint;

typedef struct {
    uint32_t root; /* a context */
    uint32_t size; /* SPEC.md section 3.3 */
    size_t constraint_count;
    const packedfmt_constraint *constraints; /* as in its line: the source's, then the target's */
} packedfmt_rule;

/* The rule, with nothing printed or quoted. 0 or -1. The array is valid until the next call with
 * this cursor, and its strings as long as the pack is loaded or otherwise kept. */
PACKEDFMT_API int packedfmt_get_rule(packedfmt_cursor *cursor, packedfmt_rule *rule,
                                     packedfmt_error *error);

/* The length of the rule's line (SPEC.md section 4) with its LF, or -1. If that is at most `room`,
 * the line is in `buffer`, with no zero after it. Any of the `room` bytes may be overwritten. */
PACKEDFMT_API ptrdiff_t packedfmt_print_rule(packedfmt_cursor *cursor, char *buffer, size_t room,
                                             packedfmt_error *error);

#ifdef __cplusplus
}
#endif

#endif
