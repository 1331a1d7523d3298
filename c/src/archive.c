/* An archive's manifest, descriptions and shards (SPEC.md section 7). The pack index is not used. */
#include <stdio.h>

#include "blocks.h"
#include "checksums.h"
#include "forms.h"
#include "json.h"

enum { LONGEST_NAME = 64, MANIFEST_ENDING = 49 };

/* A zarr.json. */
typedef struct { uint8_t *text; size_t size; Json *top; } Metadata;

typedef struct { StoredFile file; const Json *next_chunk; Scratch chunk; } Shard;

struct Archive {
    Store *store;
    BlockDecoder decoder;
    Metadata manifest, description;
    const Json *next_segment, *next_block;
    uint32_t segments_left, blocks_left;
    char segment[DIGEST_DIGITS + 1];
    StoredRow rows[ARRAYS];
    Shard shards[ARRAYS];
};

static int wrong_member(const char *name, packedfmt_error *error) {
    return MALFORMED(error, "the member %s is absent or wrong", name);
}

static int is_digest(const Json *value) {
    Span text = json_string(value);
    for (size_t i = 0; i < text.size; i++)
        if (!text.at[i] || !strchr("0123456789abcdef", text.at[i])) return 0;
    return text.size == DIGEST_DIGITS;
}

static int holds_only_strings(const Json *holder, int type) {
    if (!json_is(holder, type)) return 0;
    EACH_JSON(item, holder)
        if (item->type != JSON_STRING || !is_utf8(item->text, item->size)) return 0;
    return 1;
}

static void free_metadata(Metadata *metadata) {
    free(metadata->text);
    free(metadata->top);
    *metadata = (Metadata){0};
}

/* 1 with the text, 0 if there is no such file, or -1. */
static int read_metadata(const Store *store, const char *name, Metadata *metadata, packedfmt_error *error) {
    StoredFile file = {0};
    int found = open_file(store, name, &file, error);
    if (found > 0 && check_limit(error, "bytes", file.left, MAX_METADATA_BYTES)) found = -1;
    if (found > 0 && !(metadata->text = malloc((size_t)file.left + 1))) found = no_memory(error);
    ptrdiff_t got = found > 0 ? read_file(&file, metadata->text, (size_t)file.left, error) : 0;
    metadata->size = (size_t)got;
    close_file(&file);
    return got < 0 ? -1 : found;
}

static const Json *own_members(const Metadata *metadata) {
    return json_member(json_member(metadata->top, "attributes"), "packedfmt");
}

static int check_wrapping(const Metadata *metadata, packedfmt_error *error) {
    if (json_count(json_member(metadata->top, "zarr_format")) != 3) return wrong_member("zarr_format", error);
    return span_is(json_string(json_member(metadata->top, "node_type")), "group") ? 0
                                                                                  : wrong_member("node_type", error);
}

static int has_own_checksum(const Metadata *manifest) {
    if (manifest->size < MANIFEST_ENDING) return 0;
    Span summed = {manifest->text, manifest->size - MANIFEST_ENDING};
    const uint8_t *ending = summed.at + summed.size;
    return !memcmp(ending, ",\"checksum\":\"", 13) && !memcmp(ending + 13 + DIGEST_DIGITS, "\"}}}", 4) &&
           has_digest(summed, ending + 13);
}

/* What is named even if the checksum fails, since a later version may be summed differently. */
static int check_identity(Archive *archive, const Json *members, packedfmt_error *error) {
    if (!span_is(json_string(json_member(members, "magic")), "packedfmt archive"))
        return fail(error, "not-packedfmt", "it is not the manifest of a packedfmt archive");
    const Json *version = json_member(members, "version"), *features = json_member(members, "features");
    if (version && version->type != JSON_NUMBER) return wrong_member("version", error);
    for (uint32_t i = 0; version && i < version->size; i++)
        if (strchr(".eE", version->text[i])) return wrong_member("version", error);
    if (check_version(json_count(version), error)) return -1;
    if (!holds_only_strings(features, JSON_ARRAY)) return wrong_member("features", error);
    EACH_JSON(feature, features)
        if (declare_feature(&archive->decoder.features, json_string(feature), 0, error)) return -1;
    return 0;
}

static int read_manifest(Archive *archive, packedfmt_error *error) {
    Metadata *manifest = &archive->manifest;
    int found = read_metadata(archive->store, "zarr.json", manifest, error);
    if (found <= 0) return found ? -1 : fail(error, "not-packedfmt", "there is no such file, so this is no archive");
    int is_whole = has_own_checksum(manifest);
    manifest->top = parse_json(manifest->text, manifest->size, error);
    const Json *members = own_members(manifest);
    int failed = !manifest->top || check_identity(archive, members, error);
    if (!is_whole && (!failed || !strcmp(error->name, "malformed")))
        return fail(error, "checksum-mismatch", "it fails its checksum");
    if (failed || check_wrapping(manifest, error)) return -1;
    if (!is_digest(json_member(members, "checksum"))) return wrong_member("checksum", error);
    if (!holds_only_strings(json_member(members, "options"), JSON_OBJECT)) return wrong_member("options", error);
    for (int i = 0; i < 2; i++) {
        const char *name = i ? "tables" : "types";
        const Json *list = json_member(members, name);
        if (list && list->type != JSON_ARRAY) return wrong_member(name, error);
        if (list && list->size) return undeclared_feature("rewrite", error);
    }
    const Json *segments = json_member(members, "segments");
    if (!json_is(segments, JSON_ARRAY)) return wrong_member("segments", error);
    EACH_JSON(segment, segments)
        if (!is_digest(json_member(segment, "name")) || !json_count(json_member(segment, "packs")))
            return wrong_member("segments", error);
    archive->next_segment = segments + 1;
    archive->segments_left = segments->size;
    return 0;
}

static int describe_array(Archive *archive, int array, const Json *members, uint32_t rows, packedfmt_error *error) {
    const Json *chunks = json_member(members, "chunks");
    if (set_row_shape(archive->rows + array, array, json_string(json_member(members, "data_type")),
                      json_count(json_member(members, "width")), error))
        return -1;
    if (!is_digest(json_member(members, "metadata"))) return wrong_member("metadata", error);
    if (!json_is(chunks, JSON_ARRAY) || chunks->size != rows) return wrong_member("chunks", error);
    EACH_JSON(chunk, chunks)
        if (chunk->type != JSON_ARRAY || chunk->size != 2 || !json_count(chunk + 1) || !is_digest(chunk + 2))
            return wrong_member("chunks", error);
    archive->shards[array].next_chunk = chunks + 1;
    return 0;
}

static int read_description(Archive *archive, const char *name, uint64_t packs, packedfmt_error *error) {
    Metadata *description = &archive->description;
    int found = read_metadata(archive->store, name, description, error);
    if (found <= 0) return found ? -1 : fail(error, "missing-file", "there is no such file");
    if (!has_digest((Span){description->text, description->size}, (const uint8_t *)archive->segment))
        return fail(error, "checksum-mismatch", "it fails its digest");
    if (!(description->top = parse_json(description->text, description->size, error)) ||
        check_wrapping(description, error))
        return -1;
    const Json *members = own_members(description), *blocks = json_member(members, "blocks");
    if (!json_is(blocks, JSON_ARRAY)) return wrong_member("blocks", error);
    EACH_JSON(block, blocks) {
        if (!json_count(block) || json_count(block) > packs) return wrong_member("blocks", error);
        packs -= json_count(block);
    }
    if (packs) return MALFORMED(error, "its blocks have fewer packs than the manifest says");
    for (int array = 0; array < ARRAYS; array++) {
        const Json *own = json_member(json_member(members, "arrays"), ARRAY_NAMES[array]);
        if (own && describe_array(archive, array, own, array < SYMBOLS ? blocks->size : 1, error)) return -1;
    }
    archive->next_block = blocks + 1;
    archive->blocks_left = blocks->size;
    return check_rows(archive->rows, SYMBOLS, ARRAYS, error) ? -1 : check_rows(archive->rows, 0, SYMBOLS, error);
}

static int read_chunk(Archive *archive, int array, const char *name, int is_first, packedfmt_error *error) {
    Shard *shard = archive->shards + array;
    const Json *listed = shard->next_chunk;
    int found = is_first ? open_file(archive->store, name, &shard->file, error) : 1;
    if (found <= 0) return found ? -1 : fail(error, "missing-file", "there is no such file");
    if (check_frame_size(archive->rows + array, json_count(listed + 1), error)) return -1;
    size_t size = (size_t)json_count(listed + 1);
    if (!reserve(&shard->chunk, size)) return no_memory(error);
    ptrdiff_t got = read_file(&shard->file, shard->chunk.data, size, error);
    if (got < 0) return -1;
    if ((size_t)got < size) return fail(error, "truncated", "the shard ends before a chunk does");
    shard->next_chunk += listed->extent;
    archive->rows[array].frame = (Span){shard->chunk.data, size};
    if (has_digest(archive->rows[array].frame, listed[2].text)) return 0;
    return fail(error, "checksum-mismatch", "a chunk fails its digest");
}

/* The next chunk of each array from `first` to before `end`. */
static int read_chunks(Archive *archive, int first, int end, int is_first, packedfmt_error *error) {
    for (int array = first; array < end; array++) {
        char name[LONGEST_NAME];
        snprintf(name, sizeof name, "%s/%s/c.0.0", archive->segment, ARRAY_NAMES[array]);
        if (archive->rows[array].type && read_chunk(archive, array, name, is_first, error))
            return locate(error, "%s", name);
    }
    return 0;
}

static void leave_segment(Archive *archive) {
    free_metadata(&archive->description);
    memset(archive->rows, 0, sizeof archive->rows);
    for (int array = 0; array < ARRAYS; array++) close_file(&archive->shards[array].file);
}

static int enter_segment(Archive *archive, packedfmt_error *error) {
    const Json *segment = archive->next_segment;
    archive->next_segment += segment->extent;
    archive->segments_left--;
    leave_segment(archive);
    memcpy(archive->segment, json_member(segment, "name")->text, DIGEST_DIGITS);
    char name[LONGEST_NAME];
    snprintf(name, sizeof name, "%s/zarr.json", archive->segment);
    if (read_description(archive, name, json_count(json_member(segment, "packs")), error))
        return locate(error, "%s", name);
    if (read_chunks(archive, SYMBOLS, ARRAYS, 1, error)) return -1;
    return decode_tables(&archive->decoder, archive->rows, error) ? locate(error, "%s", archive->segment) : 0;
}

int read_archive(Archive *archive, Packs *packs, packedfmt_error *error) {
    int is_first = !archive->blocks_left;
    if (is_first && !archive->segments_left) return 0;
    if ((is_first && enter_segment(archive, error)) || read_chunks(archive, 0, SYMBOLS, is_first, error)) return -1;
    archive->blocks_left--;
    if (!decode_block(&archive->decoder, archive->rows, json_count(archive->next_block++), packs, error)) return 1;
    return locate(error, "%s", archive->segment);
}

Archive *open_archive(Store *store, packedfmt_error *error) {
    Archive *archive = calloc(1, sizeof *archive);
    if (!archive) return no_memory(error), NULL;
    archive->store = store;
    if (!read_manifest(archive, error)) return archive;
    locate(error, "zarr.json");
    close_archive(archive);
    return NULL;
}

void close_archive(Archive *archive) {
    if (!archive) return;
    leave_segment(archive);
    for (int array = 0; array < ARRAYS; array++) free(archive->shards[array].chunk.data);
    free_metadata(&archive->manifest);
    free_block_decoder(&archive->decoder);
    free(archive);
}
