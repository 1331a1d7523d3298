/* The input is enumerated text, for the parser that makes packs and the one that keeps lines. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Builder *builder = new_builder(0);
    uint8_t *lines = allocate(2 * size);
    int64_t rules = 0, length = (int64_t)size, filled;
    for (int64_t offset = 0; offset < length; offset = next_line(data, length, offset + 1)) {
        int64_t start = offset, checked = offset;
        pk_enumerated_lines(data, length, &checked, lines, &filled);
        check_packing(lines, filled);
        pk_enumerated_read(builder, data, length, &offset, &rules);
        assert(checked == offset);
        sample_accepted(data + start, offset - start);
    }
    assert(check_built(builder) == rules);
    pk_free_builder(builder);
    return finish_input();
}
