/* A temporary file behind a cache of fixed size. A page has one frame that can hold it. */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64
#include "packing.h"

#ifdef _WIN32
#include <io.h>
static int64_t transfer(int descriptor, char *bytes, size_t length, int64_t offset, int writing) {
    if (_lseeki64(descriptor, offset, 0) < 0) return -1;
    return writing ? _write(descriptor, bytes, (unsigned)length)
                   : _read(descriptor, bytes, (unsigned)length);
}
#else
#include <unistd.h>
static int64_t transfer(int descriptor, char *bytes, size_t length, int64_t offset, int writing) {
    return writing ? pwrite(descriptor, bytes, length, offset)
                   : pread(descriptor, bytes, length, offset);
}
#endif

int open_pages(PagedFile *file, int descriptor, int page_bits, int64_t cache_bytes) {
    int64_t frames = cache_bytes >> page_bits ? cache_bytes >> page_bits : 1;
    *file = (PagedFile){.descriptor = descriptor, .page_bits = page_bits, .frame_count = frames};
    file->frames = malloc(sizeof(Frame) * (size_t)frames);
    file->cache = malloc((size_t)frames << page_bits);
    if (!file->frames || !file->cache) return 0;
    for (int64_t i = 0; i < frames; i++) file->frames[i] = (Frame){NONE, 0};
    return 1;
}

void close_pages(PagedFile *file) {
    free(file->frames);
    free(file->cache);
}

static int move_page(PagedFile *file, char *bytes, int64_t page, int writing) {
    size_t size = (size_t)1 << file->page_bits;
    for (size_t done = 0; done < size && !file->error;) {
        int64_t offset = (page << file->page_bits) + (int64_t)done;
        int64_t moved = transfer(file->descriptor, bytes + done, size - done, offset, writing);
        if (moved > 0) done += (size_t)moved;
        else if (!moved) file->error = EIO;
        else if (errno != EINTR) file->error = errno;
    }
    return !file->error;
}

void *page_at(PagedFile *file, int64_t offset, int changing) {
    int64_t page = offset >> file->page_bits, index = page & (file->frame_count - 1);
    Frame *frame = file->frames + index;
    char *bytes = file->cache + (index << file->page_bits);
    if (frame->page != page) {
        if (frame->changed && move_page(file, bytes, frame->page, 1) &&
            frame->page >= file->stored_pages)
            file->stored_pages = frame->page + 1;
        if (page >= file->stored_pages || !move_page(file, bytes, page, 0))
            memset(bytes, 0, (size_t)1 << file->page_bits);
        *frame = (Frame){page, 0};
    }
    frame->changed |= changing;
    return bytes + (offset - (page << file->page_bits));
}

/* How many of `length` bytes from `offset` on are in one page. */
static size_t in_page(const PagedFile *file, int64_t offset, size_t length) {
    size_t size = (size_t)1 << file->page_bits, rest = size - ((size_t)offset & (size - 1));
    return length < rest ? length : rest;
}

void write_bytes(PagedFile *file, int64_t offset, const char *bytes, size_t length) {
    for (size_t n; (n = in_page(file, offset, length)); offset += (int64_t)n, bytes += n, length -= n)
        memcpy(page_at(file, offset, 1), bytes, n);
}

void read_bytes(PagedFile *file, int64_t offset, char *bytes, size_t length) {
    for (size_t n; (n = in_page(file, offset, length)); offset += (int64_t)n, bytes += n, length -= n)
        memcpy(bytes, page_at(file, offset, 0), n);
}

int has_bytes(PagedFile *file, int64_t offset, const char *bytes, size_t length) {
    for (size_t n; (n = in_page(file, offset, length)); offset += (int64_t)n, bytes += n, length -= n)
        if (memcmp(bytes, page_at(file, offset, 0), n)) return 0;
    return 1;
}
