/* The tested interface (SPEC.md section 14), on nothing but the library's public header. */
#include <errno.h>
#include <packedfmt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { REFUSED = 1, BAD_USAGE = 2, OUTPUT_BYTES = 1 << 18 };

static const char USAGE[] =
    "usage: packedfmt-c unpack RULES [--max-size K] [--skip N] [--limit N]\n"
    "       packedfmt-c count RULES [--max-size K] [--each]\n"
    "RULES is a stream, an archive, or - for a stream on standard input.\n";

static const char PREAMBLE[] = ":- encoding(utf8).\n:- style_check(-singleton).\n";

typedef struct { const char *rules, *max_size, *skip, *limit; int counts, each; } Arguments;

typedef struct { char *text; size_t used, room; } Output;

static int parse_arguments(char **words, Arguments *given) {
    if (!*words || (!(given->counts = !strcmp(*words, "count")) && strcmp(*words, "unpack"))) return 0;
    while (*++words) {
        const char **number = !strcmp(*words, "--max-size")                  ? &given->max_size
                              : !given->counts && !strcmp(*words, "--skip")  ? &given->skip
                              : !given->counts && !strcmp(*words, "--limit") ? &given->limit
                                                                             : NULL;
        if (number) {
            *number = *++words;
            if (!*number || !**number || (*number)[strspn(*number, "0123456789")]) return 0;
        } else if (given->counts && !strcmp(*words, "--each")) {
            given->each = 1;
        } else if (given->rules || !strncmp(*words, "--", 2)) {
            return 0;
        } else {
            given->rules = *words;
        }
    }
    return given->rules != NULL;
}

/* A bound past 64 bits is as good as none, and strtoull then gives its greatest value. */
static uint64_t bound(const char *digits) { return digits ? strtoull(digits, NULL, 10) : UINT64_MAX; }

static ptrdiff_t read_input(void *unused, void *buffer, size_t size) {
    (void)unused;
    return read(STDIN_FILENO, buffer, size);
}

static int system_error(packedfmt_error *error) {
    error->name = errno == ENOMEM ? "out-of-memory" : "io-error";
    snprintf(error->message, sizeof error->message, "cannot write the output: %s", strerror(errno));
    return -1;
}

static int flush(Output *output, packedfmt_error *error) {
    for (size_t done = 0; done < output->used;) {
        ptrdiff_t written = write(STDOUT_FILENO, output->text + done, output->used - done);
        if (written < 0) return output->used = 0, system_error(error);
        done += (size_t)written;
    }
    output->used = 0;
    return 0;
}

static int print_rule(packedfmt_cursor *cursor, Output *output, packedfmt_error *error) {
    for (;;) {
        size_t room = output->room - output->used;
        ptrdiff_t length = packedfmt_print_rule(cursor, output->text + output->used, room, error);
        if (length < 0) return -1;
        if ((size_t)length <= room) {
            output->used += (size_t)length;
            return output->used < OUTPUT_BYTES ? 0 : flush(output, error);
        }
        if (flush(output, error)) return -1;
        if ((size_t)length <= output->room) continue;
        free(output->text);
        if (!(output->text = malloc(output->room = (size_t)length))) return system_error(error);
    }
}

static int unpack(packedfmt_reader *reader, packedfmt_cursor *cursor, Arguments given, packedfmt_error *error) {
    Output output = {malloc(2 * OUTPUT_BYTES), sizeof PREAMBLE - 1, 2 * OUTPUT_BYTES};
    if (!output.text) return system_error(error);
    memcpy(output.text, PREAMBLE, output.used);
    uint64_t left = bound(given.limit);
    int found = left ? packedfmt_seek_set(reader, cursor, given.skip ? given.skip : "0", error) : 0;
    while (found == 1) {
        if (print_rule(cursor, &output, error)) found = -1;
        else if (!--left) found = 0;
        else if (!packedfmt_next_rule(cursor)) found = packedfmt_seek_set(reader, cursor, "0", error);
    }
    if (flush(&output, error)) found = -1;
    free(output.text);
    return found;
}

static int count_each(packedfmt_reader *reader, packedfmt_cursor *cursor, packedfmt_error *error) {
    packedfmt_pack *pack;
    int found;
    while ((found = packedfmt_next_pack(reader, &pack, error)) == 1) {
        packedfmt_string id = packedfmt_pack_id(pack);
        const char *count = packedfmt_load(cursor, pack, error) ? NULL : packedfmt_count(cursor, error);
        if (count) printf("%.*s\t%s\n", (int)id.length, id.data, count);
        packedfmt_free_pack(pack);
        if (!count) return -1;
    }
    return found;
}

static int run(packedfmt_reader *reader, packedfmt_cursor *cursor, Arguments given, packedfmt_error *error) {
    if (!given.counts) return unpack(reader, cursor, given, error);
    if (given.each) return count_each(reader, cursor, error);
    const char *count = packedfmt_count_set(reader, cursor, error);
    if (count) puts(count);
    return count ? 0 : -1;
}

int main(int count, char **words) {
    Arguments given = {0};
    if (count == 2 && !strcmp(words[1], "--help")) return fputs(USAGE, stdout) < 0;
    if (count < 2 || !parse_arguments(words + 1, &given) || !bound(given.max_size)) {
        fputs(USAGE, stderr);
        return BAD_USAGE;
    }
    packedfmt_error error;
    packedfmt_reader *reader = strcmp(given.rules, "-") ? packedfmt_open(given.rules, &error)
                                                        : packedfmt_open_stream(read_input, NULL, &error);
    packedfmt_cursor *cursor = reader ? packedfmt_new_cursor(bound(given.max_size), &error) : NULL;
    int failed = !cursor || run(reader, cursor, given, &error);
    if ((fflush(stdout) || ferror(stdout)) && !failed) failed = system_error(&error);
    if (failed) fprintf(stderr, "packedfmt-c: %s: %s [%s]\n", given.rules, error.message, error.name);
    packedfmt_free_cursor(cursor);
    packedfmt_close(reader);
    return failed ? REFUSED : 0;
}
