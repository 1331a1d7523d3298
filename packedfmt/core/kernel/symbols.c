/* A builder's table of distinct strings. */
#include "builder.h"

int is_utf8(const uint8_t *text, size_t length) {
    for (size_t at = 0; at < length;) {
        uint8_t first = text[at++];
        if (first < 0x80) continue;
        size_t more = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
        if (first < 0xC2 || first > 0xF4 || length - at < more) return 0;
        /* These bounds keep out long spellings, surrogates and codes past U+10FFFF. */
        uint8_t low = first == 0xE0 ? 0xA0 : first == 0xF0 ? 0x90 : 0x80;
        uint8_t high = first == 0xED ? 0x9F : first == 0xF4 ? 0x8F : 0xBF;
        for (; more--; at++, low = 0x80, high = 0xBF)
            if (text[at] < low || text[at] > high) return 0;
    }
    return 1;
}

/* The first slot in a symbol's chain that is free or is its own, and what belongs there. */
static SymbolSlot *slot_of(Builder *builder, int32_t symbol, SymbolSlot *content) {
    const int64_t *start = builder->symbol_starts.items + symbol;
    size_t length = (size_t)(start[1] - start[0] - 1);
    uint64_t key = string_key(builder, builder->symbols.items + start[0], length);
    *content = (SymbolSlot){key, (uint32_t)length + 1, symbol};
    for (uint64_t at = mixed(builder, key + length);; at++) {
        SymbolSlot *slot = builder->slots + (at & builder->slot_mask);
        if (!slot->size || slot->symbol == symbol) return slot;
    }
}

static void place_symbol(Builder *builder, int32_t symbol) {
    SymbolSlot content, *slot = slot_of(builder, symbol, &content);
    *slot = content;
}

static int double_slots(Builder *builder) {
    SymbolSlot *slots = calloc(2 * (size_t)(builder->slot_mask + 1), sizeof *slots);
    if (!slots) return 0;
    free(builder->slots);
    builder->slots = slots;
    builder->slot_mask = 2 * builder->slot_mask + 1;
    for (size_t symbol = 0; symbol + 1 < builder->symbol_starts.count; symbol++)
        place_symbol(builder, (int32_t)symbol);
    return 1;
}

int32_t add_symbol(Builder *builder, const uint8_t *text, size_t length) {
    size_t count = builder->symbol_starts.count - 1, own = count - builder->symbols_before;
    size_t own_bytes =
        builder->symbols.count - (size_t)builder->symbol_starts.items[builder->symbols_before] - own;
    if (own >= 4 * MAX_CONSTRAINTS || length > MAX_STRING_BYTES - own_bytes ||
        !is_utf8(text, length) || !HAS_ROOM(builder, builder->symbols, length + 1) ||
        !HAS_ROOM(builder, builder->symbol_starts, 1) ||
        (2 * count > builder->slot_mask && !double_slots(builder))) {
        builder->faulty = 1;
        return 0;
    }
    if (length) memcpy(builder->symbols.items + builder->symbols.count, text, length);
    builder->symbols.count += length;
    builder->symbols.items[builder->symbols.count++] = 0xFF;
    builder->symbol_starts.items[builder->symbol_starts.count++] = (int64_t)builder->symbols.count;
    if (length > builder->longest_symbol) builder->longest_symbol = length;
    place_symbol(builder, (int32_t)count);
    return (int32_t)count;
}

/* Latest first, so that no chain of slots is cut. */
void keep_symbols(Builder *builder, size_t count) {
    SymbolSlot content;
    for (; builder->symbol_starts.count > count + 1; builder->symbol_starts.count--)
        slot_of(builder, (int32_t)builder->symbol_starts.count - 2, &content)->size = 0;
    builder->symbols.count = (size_t)builder->symbol_starts.items[count];
    builder->era++;
}

/* For a pack that pk_append_pack will add. NONE without memory. */
EXPORT int32_t pk_intern(Builder *builder, const uint8_t *text, int64_t length) {
    begin_pack(builder);
    int32_t symbol = intern(builder, text, (size_t)length);
    return builder->faulty ? NONE : symbol;
}
