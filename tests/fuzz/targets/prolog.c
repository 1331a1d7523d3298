/* The input is packed text. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Builder *builder = new_builder(1);
    for (int64_t offset = 0, length = (int64_t)size; offset < length;) {
        int64_t start = offset;
        int reason = pk_prolog_read(builder, data, length, &offset);
        sample_accepted(data + start, offset - start);
        if (reason == CLAUSES_FULL) check_built(builder);
        else offset = next_line(data, length, offset + 1);
    }
    check_built(builder);
    pk_free_builder(builder);
    return finish_input();
}
