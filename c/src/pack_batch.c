/* From a PackBatch to packs. The kernel reads nearly all of them. One that it declines is invalid,
 * rarely spelt or has or-labels, and is read again here, slowly, into the same builder. */
#include "protobuf.h"

enum {
    PACK_CONTEXT = TAG(5, SIZED),
    PACK_FILTER = TAG(6, SIZED),
    PACK_OPTIONAL = TAG(7, VARINT),
    PACK_WEIGHT = TAG(8, SIZED),
    PACK_FLAG = TAG(9, SIZED),
    CONSTRAINT_OR_LABELS = 6,
    CONSTRAINT_TYPE = TAG(7, SIZED),
    CONSTRAINT_PATTERN = TAG(8, SIZED)
};

typedef struct {
    Builder *builder;
    Features features;
    packedfmt_error *error;
    uint64_t constraints, string_bytes;
    Numbers roots, listed;
    /* For each label of several contexts: its place in the side, how many more it has, and those. */
    Numbers further[2];
} PackParser;

/* Add the numbers of a repeated field, packed or not, if `field` is that one. */
static int take_numbers(PackParser *parser, WireField field, uint32_t wanted, Numbers *numbers) {
    int found = field.tag == TAG(wanted, VARINT);
    if (field.tag == TAG(wanted, SIZED)) found = next_varint(&field.bytes, &field.number, parser->error);
    for (; found > 0; found = next_varint(&field.bytes, &field.number, parser->error))
        if (!PUSH(*numbers, (uint32_t)field.number)) return no_memory(parser->error);
    return found;
}

static int check_amounts(PackParser *parser) {
    return check_limit(parser->error, "or more constraints", parser->constraints, MAX_CONSTRAINTS) ||
           check_limit(parser->error, "or more bytes of strings", parser->string_bytes, MAX_STRING_BYTES)
               ? -1 : 0;
}

/* Turn `label` into the lowest of itself and `listed`, and note the others. */
static int note_or_label(PackParser *parser, int side, uint32_t *label) {
    Numbers *contexts = &parser->listed, *further = &parser->further[side];
    if (!parser->features.or_labels) return undeclared_feature("or-labels", parser->error);
    if (!PUSH(*contexts, *label)) return no_memory(parser->error);
    sort_distinct(contexts);
    *label = contexts->items[0];
    if (contexts->count == 1) return 0;
    parser->constraints += contexts->count - 1;
    int kept = PUSH(*further, (uint32_t)parser->builder->raw[side].count) &&
               PUSH(*further, (uint32_t)contexts->count - 1);
    for (size_t i = 1; kept && i < contexts->count; i++) kept = PUSH(*further, contexts->items[i]);
    return kept ? 0 : no_memory(parser->error);
}

static int read_constraint(PackParser *parser, int side, Span in) {
    uint32_t label = 0, subject = 0;
    Span relation = {in.at, 0};
    WireField field, value = {0};
    int found;
    parser->listed.count = 0;
    while ((found = next_field(&in, &field, parser->error)) > 0) {
        switch (field.tag) {
        case CONSTRAINT_LABEL: label = (uint32_t)field.number; break;
        case CONSTRAINT_SUBJECT: subject = (uint32_t)field.number; break;
        case CONSTRAINT_RELATION:
            if (check_string(relation = field.bytes, parser->error)) return -1;
            break;
        case CONSTRAINT_NODE:
        case CONSTRAINT_ATOM:
        case CONSTRAINT_TYPE:
        case CONSTRAINT_PATTERN:
            value = field;
            if (check_string(field.bytes, parser->error)) return -1;
            break;
        default:
            if (take_numbers(parser, field, CONSTRAINT_OR_LABELS, &parser->listed)) return -1;
        }
    }
    if (found) return -1;
    if (!value.tag) return fail(parser->error, "missing-value", "a constraint has no value");
    if (value.tag > CONSTRAINT_ATOM) return undeclared_feature("rewrite", parser->error);
    if (parser->listed.count && note_or_label(parser, side, &label)) return -1;
    parser->constraints++;
    parser->string_bytes += relation.size + value.bytes.size;
    if (check_amounts(parser)) return -1;
    Builder *builder = parser->builder;
    int32_t name = intern(builder, relation.at, relation.size);
    if (value.tag == CONSTRAINT_NODE) add_edge(builder, side, label, name, subject, (uint32_t)value.number);
    else add_feature(builder, side, label, name, subject, intern(builder, value.bytes.at, value.bytes.size));
    return 0;
}

static int read_statement(PackParser *parser, int side, Span whole) {
    uint32_t parent = 0;
    WireField field;
    int found;
    for (Span in = whole; (found = next_field(&in, &field, parser->error)) > 0;)
        if (field.tag == STATEMENT_PARENT) parent = (uint32_t)field.number;
    if (found) return -1;
    add_statement(parser->builder, side, parent);
    for (Span in = whole; next_field(&in, &field, parser->error) > 0;) {
        int obligatory = field.tag >> 3 == STATEMENT_OBLIGATORY >> 3;
        uint32_t list = (obligatory ? STATEMENT_OBLIGATORY : STATEMENT_OPTIONAL) >> 3;
        parser->listed.count = 0;
        if (take_numbers(parser, field, list, &parser->listed)) return -1;
        for (size_t i = 0; i < parser->listed.count; i++)
            add_dependent(parser->builder, side, parent, parser->listed.items[i], obligatory);
    }
    return 0;
}

static int read_side(PackParser *parser, int side, Span in) {
    WireField field;
    int found;
    while ((found = next_field(&in, &field, parser->error)) > 0) {
        if (field.tag == SIDE_CONSTRAINT && read_constraint(parser, side, field.bytes)) return -1;
        if (field.tag == SIDE_STATEMENT && read_statement(parser, side, field.bytes)) return -1;
    }
    return found;
}

static int read_fields(PackParser *parser, Span in) {
    Span id = {in.at, 0};
    WireField field;
    int found, optional = 0;
    while ((found = next_field(&in, &field, parser->error)) > 0) {
        switch (field.tag) {
        case PACK_ID:
            if (check_string(id = field.bytes, parser->error)) return -1;
            break;
        case PACK_SOURCE:
        case PACK_TARGET:
            if (read_side(parser, field.tag == PACK_SOURCE ? SOURCE : TARGET, field.bytes)) return -1;
            break;
        case PACK_OPTIONAL: optional = field.number != 0; break;
        case PACK_CONTEXT:
        case PACK_FILTER:
        case PACK_WEIGHT:
        case PACK_FLAG: return undeclared_feature("rewrite", parser->error);
        default:
            if (take_numbers(parser, field, PACK_ROOT >> 3, &parser->roots)) return -1;
        }
    }
    if (found) return -1;
    if (optional) return undeclared_feature("rewrite", parser->error);
    if (has_control(id.at, id.size)) return fail(parser->error, "bad-id", "its id has a control character");
    parser->string_bytes += id.size;
    set_id(parser->builder, id.at, id.size);
    return check_amounts(parser);
}

static int build_pack(PackParser *parser, Span message) {
    Builder *builder = parser->builder;
    begin_pack(builder);
    if (read_fields(parser, message)) return -1;
    Numbers *roots = &parser->roots;
    sort_distinct(roots);
    for (size_t i = 0; i < roots->count; i++) add_root(builder, roots->items[i]);
    /* The builder holds as many links and roots as a valid pack can have. */
    int overflows = builder->raw_links.count >= 4 * MAX_CONTEXTS || roots->count > MAX_CONTEXTS;
    if (end_pack(builder)) return 0;
    if (builder->faulty && !overflows) return no_memory(parser->error);
    /* end_pack has renumbered the builder's links and roots alike, unless they overflowed. */
    return explain_pack(builder->raw_links.items, builder->raw_links.count,
                        overflows ? roots->items : builder->roots.items, roots->count, parser->error);
}

/* Add to the record (SPEC.md section 16) of the pack that was just built. */
static int record_or_labels(PackParser *parser, Packs *packs) {
    Batch batch;
    pk_view_batch(parser->builder, &batch);
    const Start *start = batch.starts + batch.packs - 1;
    const uint32_t *numbers = batch.numbers + start->contexts;
    size_t contexts = (size_t)(start[1].contexts - start->contexts), record = packs->or_labels.count - 1;
    int32_t after = start->source;
    for (int side = SOURCE; side <= TARGET; side++) {
        const Numbers *further = &parser->further[side];
        for (size_t at = 0; at < further->count;) {
            int32_t row = (side == SOURCE ? start->source : start->target) + (int32_t)further->items[at++];
            int32_t more = (int32_t)further->items[at++], before = batch.constraints[row].label;
            if (!PUSH(packs->or_labels, row - after) || !PUSH(packs->or_labels, more))
                return no_memory(parser->error);
            packs->or_labels.items[record]++;
            for (after = row + 1; more--; at++) {
                const uint32_t *found = bsearch(further->items + at, numbers, contexts, 4, compare_numbers);
                if (!found || !batch.links[2 * (found - batch.numbers) + side])
                    return fail(parser->error, "label-outside-tree", "a label is not in its side's tree");
                if (!PUSH(packs->or_labels, (int32_t)(found - numbers) - before - 1))
                    return no_memory(parser->error);
                before = (int32_t)(found - numbers);
            }
        }
    }
    return 0;
}

static int read_declined_pack(Packs *packs, Span message, Features features, packedfmt_error *error) {
    PackParser parser = {.builder = packs->builder, .features = features, .error = error};
    int failed = build_pack(&parser, message) || record_or_labels(&parser, packs);
    free(parser.roots.items);
    free(parser.listed.items);
    free(parser.further[SOURCE].items);
    free(parser.further[TARGET].items);
    return -failed;
}

int read_pack_batch(Packs *packs, Span in, Features features, packedfmt_error *error) {
    const BatchLimits unlimited = {INT64_MAX, INT64_MAX, INT64_MAX};
    /* Addresses differ from run to run, which is all that the seed has to do. */
    packs->builder = pk_new_builder(&unlimited, (uintptr_t)packs * 0x9E3779B97F4A7C15u ^ (uintptr_t)&in);
    if (!packs->builder) return no_memory(error);
    WireField field;
    uint64_t position = packs->position;
    int found;
    for (const uint8_t *start = in.at; (found = next_field(&in, &field, error)) > 0; start = in.at) {
        if (field.tag != BATCH_PACK) continue;
        if (features.or_labels &&
            (!PUSH(packs->or_starts, (int64_t)packs->or_labels.count) || !PUSH(packs->or_labels, 0)))
            return no_memory(error);
        int64_t offset = 0;
        if (pk_wire_read(packs->builder, start, in.at - start, &offset) != WIRE_DONE &&
            read_declined_pack(packs, field.bytes, features, error))
            return locate(error, "pack %" PRIu64, position);
        position++;
    }
    if (found) return -1;
    pk_view_batch(packs->builder, &packs->batch);
    packs->batch.or_labels = packs->or_labels.items;
    packs->batch.or_starts = packs->or_starts.items;
    int64_t id_bytes;
    packs->ids = pk_view_ids(packs->builder, &id_bytes);
    packs->id_starts = malloc(((size_t)packs->batch.packs + 1) * sizeof *packs->id_starts);
    if (!packs->id_starts) return no_memory(error);
    pk_split(packs->ids, id_bytes, packs->id_starts);
    return 0;
}
