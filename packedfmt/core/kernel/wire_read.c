/* From PackBatch messages to a batch. The bytes may be anything.
 *
 * Fields come in any order, numbers packed or not, and unknown fields are skipped. What is invalid
 * or rare is declined, for protobuf itself to judge: a field of a feature, a group, a string or a
 * value that comes twice, and a varint that protobuf's back ends take differently.
 */
#include "builder.h"
#include "wire.h"

typedef struct { const uint8_t *at, *end; } Bytes;

/* A varint's low 32 bits are in `number`, and a sized field's content in `bytes`. */
typedef struct { uint32_t tag, number; Bytes bytes; } Field;

static inline size_t size_of(Bytes bytes) { return (size_t)(bytes.end - bytes.at); }

static inline int take_varint(Bytes *in, int most_bytes, uint64_t *value) {
    if (in->at < in->end && *in->at < 0x80) {
        *value = *in->at++;
        return 1;
    }
    *value = 0;
    for (int i = 0; i < most_bytes && in->at < in->end; i++) {
        uint8_t byte = *in->at++;
        *value |= (uint64_t)(byte & 0x7F) << 7 * i;
        if (byte < 0x80) return i < 9 || byte < 2;
    }
    return 0;
}

static inline int take_field(Bytes *in, Field *field) {
    uint64_t tag, value;
    /* A tag that ends in 0 is padded. */
    if (!take_varint(in, 5, &tag) || tag < 8 || tag > UINT32_MAX || !in->at[-1]) return 0;
    *field = (Field){.tag = (uint32_t)tag};
    switch (tag & 7) {
    case VARINT:
        if (!take_varint(in, 10, &value)) return 0;
        field->number = (uint32_t)value;
        return 1;
    case SIZED:
        if (!take_varint(in, 5, &value)) return 0;
        break;
    case FIXED64: value = 8; break;
    case FIXED32: value = 4; break;
    default: return 0;
    }
    if (value > size_of(*in)) return 0;
    field->bytes = (Bytes){in->at, in->at + value};
    in->at += value;
    return 1;
}

static inline int is_among(uint32_t tag, uint32_t first_field, uint32_t last_field) {
    return first_field <= tag >> 3 && tag >> 3 <= last_field;
}

static int read_constraint(Builder *builder, int side, Bytes in) {
    uint32_t label = 0, subject = 0, node = 0;
    Bytes relation = {in.at, in.at}, atom = relation;
    int relations = 0, nodes = 0, atoms = 0;
    for (Field field; in.at < in.end;) {
        if (!take_field(&in, &field)) return 0;
        switch (field.tag) {
        case CONSTRAINT_LABEL: label = field.number; break;
        case CONSTRAINT_RELATION: relation = field.bytes, relations++; break;
        case CONSTRAINT_SUBJECT: subject = field.number; break;
        case CONSTRAINT_NODE: node = field.number, nodes++; break;
        case CONSTRAINT_ATOM: atom = field.bytes, atoms++; break;
        default:
            if (is_among(field.tag, CONSTRAINT_FIRST_FEATURE, CONSTRAINT_LAST_FEATURE)) return 0;
        }
    }
    if (relations > 1 || nodes + atoms != 1) return 0;
    int32_t name = intern(builder, relation.at, size_of(relation));
    if (nodes) add_edge(builder, side, label, name, subject, node);
    else add_feature(builder, side, label, name, subject, intern(builder, atom.at, size_of(atom)));
    return 1;
}

/* A field of one byte's number, or else 0, where the next two bytes are there to be read. */
static inline uint32_t take_small(const uint8_t **at, uint8_t tag) {
    uint32_t is_there = (*at)[0] == tag, number = (*at)[1] & -is_there;
    *at += 2 * is_there;
    return number;
}

/* Read the side's next fields while they are constraints as protobuf lays them out, with numbers
 * and lengths of one byte. This is only a quicker way to what read_constraint does. */
static const uint8_t *read_usual_constraints(Builder *builder, int side, Bytes in) {
    while (size_of(in) >= 2 && in.at[0] == SIDE_CONSTRAINT) {
        uint32_t size = in.at[1];
        if (size < 6 || size > size_of(in) - 2) break;
        const uint8_t *at = in.at + 2, *end = at + size;
        uint32_t label = take_small(&at, CONSTRAINT_LABEL), length = at[1];
        const uint8_t *relation = at + 2;
        if (at[0] != CONSTRAINT_RELATION || length + 2 > (size_t)(end - relation)) break;
        at = relation + length;
        uint32_t subject = take_small(&at, CONSTRAINT_SUBJECT);
        if (end - at < 2 || (size | label | subject | at[1]) >= 0x80) break;
        if (at[0] == CONSTRAINT_ATOM && at[1] == end - at - 2) {
            int32_t name = intern(builder, relation, length);
            add_feature(builder, side, label, name, subject, intern(builder, at + 2, at[1]));
        } else if (at[0] == CONSTRAINT_NODE && end - at == 2) {
            add_edge(builder, side, label, intern(builder, relation, length), subject, at[1]);
        } else {
            break;
        }
        in.at = end;
    }
    return in.at;
}

/* The parent may come last, so the dependents are read in a second pass. */
static int read_statement(Builder *builder, int side, Bytes whole) {
    uint32_t parent = 0;
    Field field;
    for (Bytes in = whole; in.at < in.end;) {
        if (!take_field(&in, &field)) return 0;
        if (field.tag == STATEMENT_PARENT) parent = field.number;
    }
    add_statement(builder, side, parent);
    for (Bytes in = whole; in.at < in.end && take_field(&in, &field);) {
        int obligatory = field.tag >> 3 == STATEMENT_OBLIGATORY >> 3;
        if (field.tag == STATEMENT_OPTIONAL || field.tag == STATEMENT_OBLIGATORY)
            add_dependent(builder, side, parent, field.number, obligatory);
        if (field.tag != STATEMENT_OPTIONALS && field.tag != STATEMENT_OBLIGATORIES) continue;
        for (uint64_t dependent; field.bytes.at < field.bytes.end;) {
            if (!take_varint(&field.bytes, 10, &dependent)) return 0;
            add_dependent(builder, side, parent, (uint32_t)dependent, obligatory);
        }
    }
    return 1;
}

static int read_side(Builder *builder, int side, Bytes in) {
    for (Field field; (in.at = read_usual_constraints(builder, side, in)) < in.end;) {
        if (builder->faulty || !take_field(&in, &field)) return 0;
        if (field.tag == SIDE_CONSTRAINT && !read_constraint(builder, side, field.bytes)) return 0;
        if (field.tag == SIDE_STATEMENT && !read_statement(builder, side, field.bytes)) return 0;
    }
    return 1;
}

typedef struct { Bytes name, value; uint8_t mark; } Remark;

/* A pack with more scores and notes is declined, as names are compared pair by pair. */
enum { MOST_REMARKS = 128 };

static inline const uint8_t *after_digits(const uint8_t *at, const uint8_t *end) {
    while (at < end && '0' <= *at && *at <= '9') at++;
    return at;
}

/* Whether a score is valid, and neither infinite nor "nan". */
static int is_decimal(Bytes text) {
    const uint8_t *at = text.at, *end = text.end;
    at += at < end && (*at == '+' || *at == '-');
    const uint8_t *after = after_digits(at, end);
    int has_digit = after > at;
    if (after < end && *after == '.') {
        after = after_digits(at = after + 1, end);
        has_digit |= after > at;
    }
    if (has_digit && after < end && (*after | 0x20) == 'e') {
        at = after + 1;
        at += at < end && (*at == '+' || *at == '-');
        after = after_digits(at, end);
        has_digit = after > at;
    }
    return has_digit && after == end;
}

/* Read one more of a pack's `count` remarks so far. Scores after notes are declined. */
static int read_remark(Remark *remarks, int count, uint8_t mark, Bytes in) {
    Remark own = {{in.at, in.at}, {in.at, in.at}, mark};
    int names = 0, values = 0;
    for (Field field; in.at < in.end;) {
        if (!take_field(&in, &field)) return 0;
        if (field.tag == REMARK_NAME) own.name = field.bytes, names++;
        if (field.tag == REMARK_VALUE) own.value = field.bytes, values++;
    }
    size_t length = size_of(own.name);
    if (count == MOST_REMARKS || names > 1 || values > 1 || !is_utf8(own.name.at, length)) return 0;
    if (!(mark == SCORE_MARK ? is_decimal(own.value) : is_utf8(own.value.at, size_of(own.value)))) return 0;
    for (const Remark *other = remarks; other < remarks + count; other++) {
        if (other->mark > mark) return 0;
        if (other->mark != mark || size_of(other->name) != length) continue;
        if (!length || (other->name.end[-1] == own.name.end[-1] && !memcmp(other->name.at, own.name.at, length)))
            return 0;
    }
    remarks[count] = own;
    return 1;
}

static inline uint8_t *put_marked(uint8_t *out, uint8_t mark, Bytes text) {
    *out++ = mark;
    return (uint8_t *)memcpy(out, text.at, size_of(text)) + size_of(text);
}

/* Make the record of the pack in hand. */
static int make_record(Builder *builder, const Remark *remarks, int count) {
    size_t length = 0;
    for (int i = 0; i < count; i++) length += size_of(remarks[i].name) + size_of(remarks[i].value);
    if (length > MAX_REMARK_BYTES) return 0;
    length += 2 * (size_t)count;
    if (!HAS_ROOM(builder, builder->record, length) || !has_room_for_remarks(builder, length)) return 0;
    uint8_t *out = builder->record.items;
    for (int i = 0; i < count; i++) out = put_marked(out, remarks[i].mark, remarks[i].name);
    for (int i = 0; i < count; i++) out = put_marked(out, VALUE_MARK, remarks[i].value);
    builder->record.count = length;
    return 1;
}

static int read_pack(Builder *builder, Bytes in) {
    Remark remarks[MOST_REMARKS];
    int ids = 0, remark_count = 0;
    for (Field field; in.at < in.end;) {
        if (!take_field(&in, &field)) return 0;
        switch (field.tag) {
        case PACK_ID:
            if (ids++) return 0;
            set_id(builder, field.bytes.at, size_of(field.bytes));
            break;
        case PACK_SOURCE:
        case PACK_TARGET:
            if (!read_side(builder, field.tag == PACK_SOURCE ? SOURCE : TARGET, field.bytes)) return 0;
            break;
        case PACK_ROOT: add_root(builder, field.number); break;
        case PACK_ROOTS:
            for (uint64_t root; field.bytes.at < field.bytes.end;) {
                if (!take_varint(&field.bytes, 10, &root)) return 0;
                add_root(builder, (uint32_t)root);
            }
            break;
        case PACK_SCORE:
        case PACK_NOTE:
            if (!read_remark(remarks, remark_count++, field.tag == PACK_SCORE ? SCORE_MARK : NOTE_MARK, field.bytes))
                return 0;
            break;
        default:
            if (is_among(field.tag, PACK_FIRST_FEATURE, PACK_LAST_FEATURE)) return 0;
        }
    }
    return !remark_count || make_record(builder, remarks, remark_count);
}

/* Add the packs of a PackBatch, from its field at `offset` on, however full the builder gets. */
EXPORT int pk_wire_read(Builder *builder, const uint8_t *data, int64_t length, int64_t *offset) {
    Bytes in = {data + *offset, data + length};
    for (Field field; in.at < in.end;) {
        if (!take_field(&in, &field)) return WIRE_REST_DECLINED;
        *offset = in.at - data;
        if (field.tag != BATCH_PACK) continue;
        begin_pack(builder);
        if (!read_pack(builder, field.bytes)) builder->faulty = 1;
        if (!end_pack(builder)) return WIRE_PACK_DECLINED;
        if (builder->record.count) pk_add_remarks(builder, builder->record.items, (int64_t)builder->record.count);
    }
    return WIRE_DONE;
}
