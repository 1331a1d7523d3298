/* From the columns of an archive's block to a batch (spec/archive.md section 7.5). */
#include "decode.h"

#define FAIL(which, why) do { fault->column = (which); return (why); } while (0)

/* into = base + the column's next item, which must come to at least `low` and less than `high`. */
#define TAKE(into, which, base, low, high) do { \
        if (columns[which].used == columns[which].length) FAIL(which, RUNS_OUT); \
        (into) = (base) + take(&columns[which]); \
        if ((into) < (low) || (into) >= (high)) FAIL(which, OUT_OF_RANGE); \
    } while (0)

static int decode_contexts(Batch *batch, Column *columns, int64_t roots, DecodeFault *fault) {
    int64_t first = batch->starts[fault->pack].contexts;
    int64_t count = batch->starts[fault->pack + 1].contexts - first;
    int64_t number = -1, root = -1, link;
    for (int64_t i = 0; i < count; i++) {
        int64_t lowest = number + 1;
        TAKE(number, CONTEXTS, lowest, lowest, (int64_t)1 << 32);
        batch->numbers[first + i] = (uint32_t)number;
        batch->listed[first + i] = 0;
        for (int side = SOURCE; side <= TARGET; side++) {
            TAKE(link, LINKS, 0, 2 * (i - count + 1), 2 * (i + 1));
            batch->links[2 * (first + i) + side] = (int32_t)link;
        }
    }
    while (roots--) {
        int64_t lowest = root + 1;
        TAKE(root, ROOTS, 0, lowest, count);
        batch->listed[first + root] = 1;
    }
    return SOUND;
}

static int decode_side(Batch *batch, Column *restrict columns, const Term *terms,
                       int64_t term_count, int32_t first, int32_t end, DecodeFault *fault) {
    int64_t count = batch->starts[fault->pack + 1].contexts - batch->starts[fault->pack].contexts;
    int64_t label = 0, index, subject, value, symbol_count = batch->symbol_count;
    Constraint *restrict out = batch->constraints;
    if (first < end && count == 0) FAIL(CONSTRAINTS, OUT_OF_RANGE);
    for (int32_t i = first; i < end; i++) {
        TAKE(index, CONSTRAINTS, 0, 0, term_count);
        Term term = terms[index];
        if (term.form & LABEL_MOVES) TAKE(label, LABELS, label, 0, count);
        subject = label;
        if (term.form & SUBJECT_DIFFERS) TAKE(subject, NODES, label, 0, count);
        value = ~(int64_t)term.atom;
        if (term.form & NODE_FOLLOWS) {
            TAKE(value, NODES, label, 0, count);
        } else if (term.form & ATOM_FOLLOWS) {
            TAKE(value, ATOMS, 0, 0, symbol_count);
            value = ~value;
        }
        out[i] = (Constraint){(int32_t)label, term.relation, (int32_t)subject, (int32_t)value};
    }
    return SOUND;
}

/* Fill the arrays of a batch whose starts are set. Afterwards every index in it is in range. */
EXPORT int pk_decode(Batch *batch, Column *columns, const int64_t *root_counts, const Term *terms,
                     int64_t term_count, DecodeFault *fault) {
    for (fault->pack = 0; fault->pack < batch->packs; fault->pack++) {
        const Start *start = batch->starts + fault->pack;
        int32_t edges[3] = {start->source, start->target, start[1].source};
        int why = decode_contexts(batch, columns, root_counts[fault->pack], fault);
        for (int side = SOURCE; side <= TARGET && why == SOUND; side++)
            why = decode_side(batch, columns, terms, term_count, edges[side], edges[side + 1], fault);
        if (why != SOUND) return why;
    }
    return SOUND;
}

/* From a block's sizes to its starts, which hold only if the totals are within their limits, and
 * its numbers of roots. */
EXPORT int pk_starts(Column *sizes, int64_t packs, Start *starts, int64_t *roots, Totals *totals) {
    if (sizes->length < 4 * packs) return RUNS_OUT;
    for (int64_t pack = 0; pack < packs; pack++) {
        int64_t contexts = take(sizes), listed = take(sizes);
        int64_t source = take(sizes), target = take(sizes), first = totals->constraints;
        if ((contexts | listed | source | target) < 0) return OUT_OF_RANGE;
        *starts++ = (Start){(int32_t)totals->contexts, (int32_t)first, (int32_t)(first + source)};
        roots[pack] = listed;
        totals->contexts += contexts;
        totals->constraints += source + target;
        if (contexts > totals->most_contexts) totals->most_contexts = contexts;
        if (source + target > totals->most_constraints) totals->most_constraints = source + target;
    }
    int32_t end = (int32_t)totals->constraints;
    *starts = (Start){(int32_t)totals->contexts, end, end};
    return SOUND;
}

/* Widen a segment's terms. Returns the first that is malformed, or NONE. */
EXPORT int64_t pk_terms(Column *column, int64_t symbol_count, Term *terms) {
    for (int64_t i = 0; i < column->length / 3; i++) {
        int64_t relation = take(column), form = take(column), atom = take(column);
        if (relation < 0 || relation >= symbol_count) return i;
        if (form < 0 || form >= (ATOM_FOLLOWS | NODE_FOLLOWS) || atom < 0) return i;
        if (atom >= (form & (ATOM_FOLLOWS | NODE_FOLLOWS) ? 1 : symbol_count)) return i;
        terms[i] = (Term){(int32_t)relation, (int32_t)form, (int32_t)atom};
    }
    return NONE;
}

/* Where each string starts, and where the last ends. `starts` has room for one more than them.
 * Returns the length of the longest. */
EXPORT int64_t pk_split(const uint8_t *strings, int64_t length, int64_t *starts) {
    int64_t longest = 0;
    *starts = 0;
    for (int64_t i = 0; i < length; i++) {
        if (strings[i] != 0xFF) continue;
        if (i - *starts > longest) longest = i - *starts;
        *++starts = i + 1;
    }
    return longest;
}
