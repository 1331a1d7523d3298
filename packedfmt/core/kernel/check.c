/* Whether a batch's packs are valid (SPEC.md section 2), and how large they are. */
#include "kernel.h"

static inline int32_t parent_of(int32_t context, int32_t link) {
    return context - (link - (link & 1)) / 2;
}

/* How many contexts a side's tree has, or NONE if its links form no tree. `links` has the side's
 * link at every other place, and `seen` room for one number a context. */
static int32_t tree_size(const int32_t *links, int32_t contexts, int32_t *seen) {
    int32_t members = 0, tops = 0, orphans = 0, climbs = 0;
    for (int32_t c = 0; c < contexts; c++) {
        int32_t link = links[2 * c];
        members += link != 0;
        tops += link == 1;
        orphans |= (link != 0) & (links[2 * parent_of(c, link)] == 0);
        seen[c] = contexts;
    }
    if (orphans || tops != (members > 0)) return NONE;
    /* A cycle needs a parent that comes after its dependent, so only those are followed up. */
    for (int32_t c = 0; c < contexts; c++) {
        if (links[2 * c] >= 0) continue;
        int32_t above = c;
        for (climbs++; seen[above] > climbs && links[2 * above] != 1;) {
            seen[above] = climbs;
            above = parent_of(above, links[2 * above]);
        }
        if (seen[above] == climbs) return NONE;
    }
    return members;
}

static int labels_in_tree(const int32_t *links, const Constraint *first, const Constraint *end) {
    int outside = 0;
    for (const Constraint *c = first; c < end; c++) outside |= links[2 * c->label] == 0;
    return !outside;
}

static int or_labels_in_trees(const Batch *batch, int64_t pack) {
    const Start *start = batch->starts + pack;
    const int32_t *links = batch->links + 2 * (size_t)start->contexts;
    for (OrLabel label = first_or_label(batch, pack); label.place != NONE; next_or_label(&label)) {
        int32_t row = start->source + label.place, context = batch->constraints[row].label;
        for (int32_t i = 1; i <= label.further[0]; i++) {
            context += 1 + label.further[i];
            if (!links[2 * context + (row >= start->target)]) return 0;
        }
    }
    return 1;
}

int64_t check_pack(const Batch *batch, const Start *start, int32_t *seen) {
    int32_t contexts = start[1].contexts - start->contexts, members = 0, sizes[2];
    int32_t edges[3] = {start->source, start->target, start[1].source};
    const int32_t *links = batch->links + 2 * (size_t)start->contexts;
    const Constraint *constraints = batch->constraints;
    for (int side = SOURCE; side <= TARGET; side++) {
        sizes[side] = tree_size(links + side, contexts, seen);
        if (sizes[side] == NONE) return NONE;
        if (!labels_in_tree(links + side, constraints + edges[side], constraints + edges[side + 1]))
            return NONE;
    }
    for (int32_t c = 0; c < contexts; c++) {
        int in_source = links[2 * c] != 0, in_target = links[2 * c + 1] != 0;
        members += in_source | in_target;
        if (batch->listed[start->contexts + c] && !(in_source && (in_target || !sizes[TARGET])))
            return NONE;
    }
    return sizes[SOURCE] ? members : NONE;
}

/* The first pack that is invalid, or NONE, or NO_MEMORY. For each pack before it, `widths` gets
 * the number of its trees' contexts. */
EXPORT int64_t pk_validate(const Batch *batch, int64_t *widths) {
    Scratch seen = {0};
    int64_t found = NONE;
    for (int64_t pack = 0; pack < batch->packs && found == NONE; pack++) {
        const Start *start = batch->starts + pack;
        if (!reserve(&seen, sizeof(int32_t) * (size_t)(start[1].contexts - start->contexts)))
            return NO_MEMORY;
        int64_t width = check_pack(batch, start, seen.data);
        if (width == NONE || !or_labels_in_trees(batch, pack)) found = pack;
        else widths[pack] = width;
    }
    free(seen.data);
    return found;
}

/* The length of each pack's relations and atoms. */
EXPORT void pk_string_bytes(const Batch *batch, int64_t *totals) {
    for (int64_t pack = 0; pack < batch->packs; pack++) {
        int64_t total = 0;
        for (int32_t i = batch->starts[pack].source; i < batch->starts[pack + 1].source; i++) {
            const Constraint *c = batch->constraints + i;
            total += symbol_length(batch, c->relation);
            if (c->value < 0) total += symbol_length(batch, ~c->value);
        }
        totals[pack] = total;
    }
}
