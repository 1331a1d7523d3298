/* A pack as a record: the counts of its contexts and of each side's constraints; then its links,
 * constraints and listed roots, as the kernel's batches have them; then a symbol for each use. */
#include "packing.h"

enum { ABSENT, TOP };

static uint8_t *put_utf8(uint8_t *out, unsigned long code) {
    if (code >= 0x800) {
        *out++ = (uint8_t)(0xE0 | code >> 12);
        *out++ = (uint8_t)(0x80 | (code >> 6 & 0x3F));
    } else if (code >= 0x80) {
        *out++ = (uint8_t)(0xC0 | code >> 6);
    }
    *out++ = (uint8_t)(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
    return out;
}

/* Write the atom at `*text` as a symbol, and move past it. Returns the symbol's end. */
static uint8_t *put_symbol(uint8_t *out, const char **text) {
    const char *at = *text, *end = *text = after_atom(at);
    if (*at == '\'') at++, end--;
    while (at < end) {
        if (*at == '\\' && *++at == 'x') {
            char *closing;
            out = put_utf8(out, strtoul(at + 1, &closing, 16));
            at = closing + 1;
        } else {
            *out++ = (uint8_t)*at++;
        }
    }
    *out++ = SYMBOL_END;
    return out;
}

static uint8_t *put_constraints(const Seed *seed, int32_t *row, uint8_t *symbols) {
    int32_t symbol = 0;
    for (const Run *run = seed->runs[SOURCE]; run < seed->runs[2]; run++) {
        const Mention *mention = seed->mentions + run->first, *last = seed->mentions + run->last;
        for (const char *text = seed->text + run->start; mention < last; text += strlen("),")) {
            symbols = put_symbol(symbols, &text);
            *row++ = run->label;
            *row++ = symbol++;
            *row++ = mention->context;
            uint32_t value = mention++->end + 1;
            if (mention < last && mention->start == value) {
                *row++ = mention->context;
                text = seed->text + mention++->end;
            } else {
                text = seed->text + value;
                symbols = put_symbol(symbols, &text);
                *row++ = ~symbol++;
            }
        }
    }
    return symbols;
}

int64_t write_record(const Seed *seed, const SeedTree *const trees[2], const uint8_t *optional,
                     const uint8_t *roots, Buffer *record) {
    int lists_roots = 0;
    for (int32_t c = 1; c < seed->width; c++) {
        int shared = trees[SOURCE]->parent[c] != NONE && trees[TARGET]->parent[c] != NONE;
        if (roots[c] && !shared) return 0;
        lists_roots |= shared && !roots[c];
    }
    size_t contexts = (size_t)seed->contexts;
    size_t rows = (size_t)seed->constraints[SOURCE] + (size_t)seed->constraints[TARGET];
    size_t before_symbols = sizeof(int32_t) * (3 + 2 * contexts + 4 * rows) + contexts;
    int32_t *counts = enlarge(record, before_symbols + seed->length);
    if (!counts) return NONE;
    memset(counts, ABSENT, before_symbols);
    counts[0] = seed->contexts;
    memcpy(counts + 1, seed->constraints, sizeof seed->constraints);

    int32_t *links = counts + 3, *constraints = links + 2 * contexts;
    for (int side = SOURCE; side <= (seed->constraints[TARGET] ? TARGET : SOURCE); side++) {
        links[side] = TOP;
        for (int32_t i = 0; i < trees[side]->size; i++) {
            int32_t c = trees[side]->order[i];
            links[2 * c + side] = 2 * (c - trees[side]->parent[c]) + !optional[c];
        }
    }
    uint8_t *listed = (uint8_t *)(constraints + 4 * rows);
    if (lists_roots) memcpy(listed, roots, (size_t)seed->width);
    return put_constraints(seed, constraints, listed + contexts) - (uint8_t *)counts;
}
