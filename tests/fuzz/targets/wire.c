/* The input is a PackBatch message. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Builder *builder = new_builder(0);
    for (int64_t offset = 0; pk_wire_read(builder, data, (int64_t)size, &offset) == WIRE_PACK_DECLINED;)
        assert(offset <= (int64_t)size);
    int64_t packs = check_built(builder);
    pk_free_builder(builder);
    return finish_input(data, size, packs);
}
