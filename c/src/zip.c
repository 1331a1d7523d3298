/* A zip's central directory, with or without Zip64. Its CRCs are left alone: the digests cover all. */
#include "files.h"

enum { END_BYTES = 22, LOCATOR_BYTES = 20, END64_BYTES = 56, ENTRY_BYTES = 46, LOCAL_BYTES = 30 };
enum { LONGEST_COMMENT = 0xFFFF, ZIP64_EXTRA = 1, ENCRYPTED = 1, DEFLATED = 8 };

static int broken_directory(packedfmt_error *error) {
    return MALFORMED(error, "the zip's central directory is broken");
}

static int read_at(const Zip *zip, uint64_t offset, uint8_t *buffer, size_t size, packedfmt_error *error) {
    if (offset > zip->whole.left || size > zip->whole.left - offset) return broken_directory(error);
    FileRange range = {zip->whole.descriptor, offset, size};
    if (read_range(&range, buffer, size, error) < 0) return -1;
    return range.left ? fail(error, "truncated", "the zip was cut while it was read") : 0;
}

/* Where the end record starts in the zip's last bytes, or NONE. A comment may hold its mark too,
 * so one whose comment ends with the file comes first. */
static ptrdiff_t find_end(const uint8_t *tail, size_t size) {
    ptrdiff_t found = NONE;
    for (ptrdiff_t at = (ptrdiff_t)size - END_BYTES; at >= 0; at--) {
        if (memcmp(tail + at, "PK\5\6", 4)) continue;
        if ((size_t)at + END_BYTES + little_endian(tail + at + 20, 2) == size) return at;
        if (found == NONE) found = at;
    }
    return found;
}

static int find_directory(const Zip *zip, FileRange *directory, packedfmt_error *error) {
    const size_t most = LOCATOR_BYTES + END_BYTES + LONGEST_COMMENT;
    size_t size = zip->whole.left < most ? (size_t)zip->whole.left : most;
    uint8_t *tail = malloc(most), end64[END64_BYTES];
    if (!tail) return no_memory(error);
    int failed = read_at(zip, zip->whole.left - size, tail, size, error);
    ptrdiff_t at = failed ? NONE : find_end(tail, size);
    if (at == NONE) {
        if (!failed) failed = fail(error, "truncated", "the zip lacks its central directory");
    } else if (at < LOCATOR_BYTES || memcmp(tail + at - LOCATOR_BYTES, "PK\6\7", 4)) {
        directory->left = little_endian(tail + at + 12, 4);
        directory->offset = little_endian(tail + at + 16, 4);
    } else if (!(failed = read_at(zip, little_endian(tail + at - 12, 8), end64, sizeof end64, error))) {
        if (memcmp(end64, "PK\6\6", 4)) failed = broken_directory(error);
        directory->left = little_endian(end64 + 40, 8);
        directory->offset = little_endian(end64 + 48, 8);
    }
    free(tail);
    return failed;
}

/* Zip64 moves each number that does not fit into an extra field. */
static int widen(ZipEntry *entry, Span extras) {
    uint64_t *numbers[] = {&entry->size, &entry->stored_size, &entry->offset};
    while (extras.size >= 4) {
        size_t size = 4 + (size_t)little_endian(extras.at + 2, 2), used = 4;
        if (size > extras.size) return 0;
        for (int i = 0; i < 3 && little_endian(extras.at, 2) == ZIP64_EXTRA; i++) {
            if (*numbers[i] != UINT32_MAX) continue;
            if (used + 8 > size) return 0;
            *numbers[i] = little_endian(extras.at + used, 8);
            used += 8;
        }
        extras = (Span){extras.at + size, extras.size - size};
    }
    return 1;
}

static int list_entries(Zip *zip, Span in, packedfmt_error *error) {
    while (in.size) {
        const uint8_t *at = in.at;
        if (in.size < ENTRY_BYTES || memcmp(at, "PK\1\2", 4)) return broken_directory(error);
        size_t name = (size_t)little_endian(at + 28, 2), extras = (size_t)little_endian(at + 30, 2);
        size_t size = ENTRY_BYTES + name + extras + (size_t)little_endian(at + 32, 2);
        ZipEntry entry = {.name = {at + ENTRY_BYTES, name},
                          .flags = (unsigned)little_endian(at + 8, 2),
                          .method = (unsigned)little_endian(at + 10, 2),
                          .stored_size = little_endian(at + 20, 4),
                          .size = little_endian(at + 24, 4),
                          .offset = little_endian(at + 42, 4)};
        if (size > in.size || !widen(&entry, (Span){at + ENTRY_BYTES + name, extras}))
            return broken_directory(error);
        if (!PUSH(zip->entries, entry)) return no_memory(error);
        in = (Span){at + size, in.size - size};
    }
    if (zip->entries.count) qsort(zip->entries.items, zip->entries.count, sizeof(ZipEntry), compare_spans);
    for (size_t i = 1; i < zip->entries.count; i++)
        if (!compare_spans(zip->entries.items + i - 1, zip->entries.items + i))
            return MALFORMED(error, "two of the zip's entries share a name");
    return 0;
}

/* If the manifest is in just one folder at the top, keep that folder's entries alone. */
static void enter_folder(Zip *zip) {
    Span folder = {0};
    size_t folders = 0, kept = 0;
    for (size_t i = 0; i < zip->entries.count; i++) {
        Span name = zip->entries.items[i].name;
        const uint8_t *slash = memchr(name.at, '/', name.size);
        size_t before = slash ? (size_t)(slash + 1 - name.at) : 0;
        if (!span_is((Span){name.at + before, name.size - before}, "zarr.json")) continue;
        if (!slash) return;
        folder = (Span){name.at, before};
        folders++;
    }
    if (folders != 1) return;
    for (size_t i = 0; i < zip->entries.count; i++) {
        ZipEntry entry = zip->entries.items[i];
        if (entry.name.size < folder.size || memcmp(entry.name.at, folder.at, folder.size)) continue;
        entry.name = (Span){entry.name.at + folder.size, entry.name.size - folder.size};
        zip->entries.items[kept++] = entry;
    }
    zip->entries.count = kept;
}

int open_zip(Zip *zip, FileRange whole, packedfmt_error *error) {
    FileRange directory = {0};
    zip->whole = whole;
    if (find_directory(zip, &directory, error)) return -1;
    if (directory.left > whole.left) return broken_directory(error);
    size_t size = (size_t)directory.left;
    if (directory.left >= PTRDIFF_MAX || !(zip->directory = malloc(size + 1))) return no_memory(error);
    if (read_at(zip, directory.offset, zip->directory, size, error) ||
        list_entries(zip, (Span){zip->directory, size}, error))
        return -1;
    enter_folder(zip);
    return 0;
}

void free_zip(Zip *zip) {
    free(zip->directory);
    free(zip->entries.items);
}

int find_in_zip(const Zip *zip, const char *name, FileRange *data, const ZipEntry **found, packedfmt_error *error) {
    if (!zip->entries.count) return 0;
    Span key = {(const uint8_t *)name, strlen(name)};
    const ZipEntry *entry = bsearch(&key, zip->entries.items, zip->entries.count, sizeof *entry, compare_spans);
    if (!(*found = entry)) return 0;
    if (entry->flags & ENCRYPTED || (entry->method && entry->method != DEFLATED))
        return MALFORMED(error, "the zip's entry is encrypted, or neither stored nor deflated");
    uint8_t local[LOCAL_BYTES];
    if (read_at(zip, entry->offset, local, sizeof local, error)) return -1;
    if (memcmp(local, "PK\3\4", 4)) return broken_directory(error);
    uint64_t start = entry->offset + LOCAL_BYTES + little_endian(local + 26, 2) + little_endian(local + 28, 2);
    *data = (FileRange){zip->whole.descriptor, start, entry->stored_size};
    return 1;
}
