/* The input is a PackBatch message. */
#include "fuzz.h"

/* Where the field that ends at `end` starts. The parser stops there if it lacks the last byte. */
static int64_t last_field(const uint8_t *data, int64_t offset, int64_t end) {
    Builder *builder = new_builder(0);
    assert(pk_wire_read(builder, data, end - 1, &offset) == WIRE_REST_DECLINED);
    pk_free_builder(builder);
    return offset;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Builder *builder = new_builder(0);
    int64_t offset = 0;
    for (int declined = 1; declined;) {
        int64_t start = offset, before = pk_packs_built(builder);
        declined = pk_wire_read(builder, data, (int64_t)size, &offset) == WIRE_PACK_DECLINED;
        if (pk_packs_built(builder) > before)
            sample_accepted(data + start, (declined ? last_field(data, start, offset) : offset) - start);
    }
    check_built(builder);
    pk_free_builder(builder);
    return finish_input();
}
