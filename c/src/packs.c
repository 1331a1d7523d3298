/* Who keeps packs alive, and which headers allow them. */
#include "packs.h"

Packs *new_packs(uint64_t position) {
    Packs *packs = calloc(1, sizeof *packs);
    if (!packs) return NULL;
    atomic_init(&packs->users, 1);
    packs->position = position;
    return packs;
}

void release_tables(Tables *tables) {
    if (!tables || atomic_fetch_sub(&tables->users, 1) > 1) return;
    free(tables->symbols);
    free(tables->symbol_starts);
    free(tables->terms);
    free(tables);
}

void release_packs(Packs *packs) {
    if (!packs || atomic_fetch_sub(&packs->users, 1) > 1) return;
    if (packs->builder) pk_free_builder(packs->builder);
    release_tables(packs->tables);
    free(packs->id_starts);
    free(packs->or_labels.items);
    free(packs->or_starts.items);
    free(packs->columns);
    free(packs->id_row);
    free(packs);
}

packedfmt_string packedfmt_pack_id(const packedfmt_pack *pack) {
    const int64_t *start = pack->packs->id_starts + pack->index;
    return (packedfmt_string){(const char *)pack->packs->ids + start[0], (size_t)(start[1] - start[0] - 1)};
}

uint64_t packedfmt_pack_position(const packedfmt_pack *pack) {
    return pack->packs->position + (uint64_t)pack->index;
}

void packedfmt_free_pack(packedfmt_pack *pack) {
    if (pack) release_packs(pack->packs);
    free(pack);
}

int check_version(uint64_t version, packedfmt_error *error) {
    return version == 1 ? 0 : fail(error, "unsupported-version", "the format's version is not 1");
}

int declare_feature(Features *features, Span name, int is_stream, packedfmt_error *error) {
    if (span_is(name, "or-labels")) {
        features->or_labels = 1;
    } else if (is_stream && span_is(name, "compact")) {
        features->compact = 1;
    } else {
        enum { SHOWN = 48 };
        char quoted[5 * SHOWN + 3];
        size_t shown = name.size < SHOWN ? name.size : SHOWN;
        while (!is_utf8(name.at, shown)) shown--;
        *put_quoted(quoted, name.at, (int64_t)shown) = 0;
        return fail(error, "unsupported-feature", "this reader lacks the feature %s%s", quoted,
                    shown < name.size ? "..." : "");
    }
    return 0;
}

int undeclared_feature(const char *name, packedfmt_error *error) {
    return fail(error, "unsupported-feature", "it uses the feature %s, which is not declared", name);
}
