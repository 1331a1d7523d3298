/* The input is packed text. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Builder *builder = new_builder(1);
    int64_t packs = 0, length = (int64_t)size;
    for (int64_t offset = 0; offset < length;) {
        if (pk_prolog_read(builder, data, length, &offset) == CLAUSES_FULL) packs += check_built(builder);
        else offset = next_line(data, length, offset + 1);
    }
    packs += check_built(builder);
    pk_free_builder(builder);
    return finish_input(data, size, packs);
}
