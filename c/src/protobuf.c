/* See protobuf.h. */
#include "protobuf.h"

enum { GROUP_START = 3, GROUP_END = 4, DEEPEST_GROUP = 32 };

static int invalid(packedfmt_error *error, const char *why) {
    return MALFORMED(error, "not valid protobuf: %s", why);
}

static int take_varint(Span *in, uint64_t *number, packedfmt_error *error) {
    *number = 0;
    for (int i = 0; i < 10 && in->size; i++) {
        uint8_t byte = *in->at++;
        in->size--;
        *number |= (uint64_t)(byte & 0x7F) << 7 * i;
        if (byte < 0x80) return 1;
    }
    return invalid(error, "a varint does not end");
}

int next_varint(Span *in, uint64_t *number, packedfmt_error *error) {
    return in->size ? take_varint(in, number, error) : 0;
}

/* A tag or a length, whose high bits may not be dropped as a value's are. */
static int take_uint32(Span *in, uint64_t *number, packedfmt_error *error) {
    size_t before = in->size;
    if (take_varint(in, number, error) < 0) return -1;
    if (*number > UINT32_MAX || (before - in->size == 10 && in->at[-1]))
        return invalid(error, "a tag or length is too large");
    return 1;
}

/* A group's start and its end each count as a field here. */
static int take_field(Span *in, WireField *field, packedfmt_error *error) {
    uint64_t tag, size;
    if (take_uint32(in, &tag, error) < 0) return -1;
    if (tag < 8) return invalid(error, "a field has the number 0");
    *field = (WireField){.tag = (uint32_t)tag};
    switch (tag & 7) {
    case VARINT: return take_varint(in, &field->number, error);
    case GROUP_START:
    case GROUP_END: return 1;
    case FIXED64: size = 8; break;
    case FIXED32: size = 4; break;
    case SIZED:
        if (take_uint32(in, &size, error) < 0) return -1;
        break;
    default: return invalid(error, "a field has an unknown wire type");
    }
    if (size > in->size) return invalid(error, "a field runs past its message");
    field->bytes = (Span){in->at, (size_t)size};
    *in = (Span){in->at + size, in->size - (size_t)size};
    return 1;
}

int next_field(Span *in, WireField *field, packedfmt_error *error) {
    uint32_t open[DEEPEST_GROUP];
    int depth = 0;
    if (!in->size) return 0;
    do {
        if (take_field(in, field, error) < 0) return -1;
        if ((field->tag & 7) == GROUP_START) {
            if (depth == DEEPEST_GROUP) return MALFORMED(error, "groups are nested over %d deep", DEEPEST_GROUP);
            open[depth++] = field->tag >> 3;
        } else if ((field->tag & 7) == GROUP_END && (!depth || open[--depth] != field->tag >> 3)) {
            return invalid(error, "a group is unmatched");
        }
    } while (depth);
    return 1;
}

int check_string(Span text, packedfmt_error *error) {
    return is_utf8(text.at, text.size) ? 0 : MALFORMED(error, "a string is not UTF-8");
}
