/* Telling the forms apart, and handing out their packs one by one. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "forms.h"

struct packedfmt_reader {
    Store store; /* its descriptor is the path's in every form, or NONE */
    Stream *stream;
    Archive *archive;
    Packs *packs;
    int64_t next;
    uint64_t position;
    int status; /* 1 until the end, which is 0, or a failure, which is -1 */
    packedfmt_error error;
};

static ptrdiff_t read_descriptor(void *descriptor, void *buffer, size_t size) {
    ptrdiff_t got;
    do got = read(*(int *)descriptor, buffer, size);
    while (got < 0 && errno == EINTR);
    return got;
}

static void open_path(packedfmt_reader *reader, const char *path) {
    Store *store = &reader->store;
    packedfmt_error *error = &reader->error;
    struct stat status;
    if ((store->descriptor = open(path, O_RDONLY | O_CLOEXEC)) < 0 || fstat(store->descriptor, &status)) {
        io_error(error);
        return;
    }
    uint8_t start[4] = {0};
    FileRange whole = {store->descriptor, 0, (uint64_t)status.st_size}, front = whole;
    if (S_ISREG(status.st_mode) && read_range(&front, start, sizeof start, error) < 0) return;
    store->is_zip = !memcmp(start, "PK\3\4", 4) || !memcmp(start, "PK\5\6", 4);
    if (store->is_zip && open_zip(&store->zip, whole, error)) return;
    if (store->is_zip || S_ISDIR(status.st_mode)) reader->archive = open_archive(store, error);
    else reader->stream = open_stream(read_descriptor, &store->descriptor, error);
}

static packedfmt_reader *new_reader(packedfmt_error *error) {
    packedfmt_reader *reader = calloc(1, sizeof *reader);
    if (!reader) return no_memory(error), NULL;
    reader->store.descriptor = NONE;
    reader->status = 1;
    return reader;
}

static packedfmt_reader *if_opened(packedfmt_reader *reader, packedfmt_error *error) {
    if (reader->stream || reader->archive) return reader;
    if (error) *error = reader->error;
    packedfmt_close(reader);
    return NULL;
}

packedfmt_reader *packedfmt_open(const char *path, packedfmt_error *error) {
    packedfmt_reader *reader = new_reader(error);
    if (!reader) return NULL;
    open_path(reader, path);
    return if_opened(reader, error);
}

packedfmt_reader *packedfmt_open_stream(packedfmt_read_function *read, void *source, packedfmt_error *error) {
    packedfmt_reader *reader = new_reader(error);
    if (!reader) return NULL;
    reader->stream = open_stream(read, source, &reader->error);
    return if_opened(reader, error);
}

void packedfmt_close(packedfmt_reader *reader) {
    if (!reader) return;
    release_packs(reader->packs);
    close_stream(reader->stream);
    close_archive(reader->archive);
    free_zip(&reader->store.zip);
    if (reader->store.descriptor >= 0) close(reader->store.descriptor);
    free(reader);
}

static int read_packs(packedfmt_reader *reader) {
    release_packs(reader->packs);
    reader->next = 0;
    if (!(reader->packs = new_packs(reader->position))) return no_memory(&reader->error);
    return reader->stream ? read_stream(reader->stream, reader->packs, &reader->error)
                          : read_archive(reader->archive, reader->packs, &reader->error);
}

int packedfmt_next_pack(packedfmt_reader *reader, packedfmt_pack **pack, packedfmt_error *error) {
    *pack = NULL;
    while (reader->status == 1 && (!reader->packs || reader->next == reader->packs->batch.packs))
        reader->status = read_packs(reader);
    if (reader->status == 1 && !(*pack = malloc(sizeof **pack))) reader->status = no_memory(&reader->error);
    if (reader->status < 0 && error) *error = reader->error;
    if (reader->status < 1) return reader->status;
    **pack = (packedfmt_pack){reader->packs, reader->next++};
    atomic_fetch_add(&reader->packs->users, 1);
    reader->position++;
    return 1;
}
