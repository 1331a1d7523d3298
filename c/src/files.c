/* See files.h. */
#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

ptrdiff_t read_range(FileRange *range, uint8_t *buffer, size_t size, packedfmt_error *error) {
    size_t done = 0;
    if (size > range->left) size = (size_t)range->left;
    while (done < size) {
        ptrdiff_t got = pread(range->descriptor, buffer + done, size - done, (off_t)(range->offset + done));
        if (got < 0 && errno != EINTR) return io_error(error);
        if (!got) break;
        if (got > 0) done += (size_t)got;
    }
    range->offset += done;
    range->left -= done;
    return (ptrdiff_t)done;
}

static int open_in_folder(int folder, const char *name, StoredFile *file, packedfmt_error *error) {
    /* Without O_NONBLOCK, a named pipe in a file's place would wait for a writer. */
    int descriptor = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) return errno == ENOENT || errno == ENOTDIR ? 0 : io_error(error);
    file->range.descriptor = descriptor;
    file->owns_descriptor = 1;
    struct stat status;
    if (fstat(descriptor, &status)) return io_error(error);
    file->left = file->range.left = (uint64_t)status.st_size;
    return S_ISREG(status.st_mode) != 0;
}

int open_file(const Store *store, const char *name, StoredFile *file, packedfmt_error *error) {
    if (!store->is_zip) return open_in_folder(store->descriptor, name, file, error);
    const ZipEntry *entry;
    int found = find_in_zip(&store->zip, name, &file->range, &entry, error);
    if (found <= 0) return found;
    file->left = entry->size;
    return entry->method && !(file->inflater = new_inflater(file->range)) ? no_memory(error) : 1;
}

ptrdiff_t read_file(StoredFile *file, uint8_t *buffer, size_t size, packedfmt_error *error) {
    if (size > file->left) size = (size_t)file->left;
    ptrdiff_t got = file->inflater ? read_inflated(file->inflater, buffer, size, error)
                                   : read_range(&file->range, buffer, size, error);
    if (got > 0) file->left -= (uint64_t)got;
    return got;
}

void close_file(StoredFile *file) {
    if (file->owns_descriptor) close(file->range.descriptor);
    free(file->inflater);
    *file = (StoredFile){0};
}
