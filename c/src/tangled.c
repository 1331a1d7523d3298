/* Counting in any pack: T of SPEC.md section 3.4. The free contexts fall into parts with no need
 * between them. One context of a part is decided both ways, and each part's tally is remembered. */
#include "counting.h"

/* Past either, a pack of over ALWAYS_COUNTED_CONTEXTS is too tangled. The depth spares the stack. */
enum { MOST_STEPS = 8000000, DEEPEST = 400 };

struct Part { Part *next; Tally *tally; uint64_t hash; size_t count; uint32_t contexts[]; };

static Tally *tally_free(Counter *counter, const uint32_t *contexts, size_t count, int depth);

static int spend(Counter *counter, uint64_t steps) {
    counter->steps += steps;
    if (counter->steps > MOST_STEPS && counter->walk.trees.member_count > ALWAYS_COUNTED_CONTEXTS)
        counter->gave_up = 1;
    return !counter->gave_up;
}

static int remember(Counter *counter, Part *part) {
    if (counter->part_count == counter->part_slots) {
        size_t count = 2 * counter->part_slots + 61;
        Part **slots = calloc(count, sizeof *slots);
        if (!slots) return 0;
        for (size_t i = 0; i < counter->part_slots; i++) {
            for (Part *old = counter->parts[i], *next; old; old = next) {
                next = old->next;
                old->next = slots[old->hash % count];
                slots[old->hash % count] = old;
            }
        }
        free(counter->parts);
        counter->parts = slots;
        counter->part_slots = count;
    }
    part->next = counter->parts[part->hash % counter->part_slots];
    counter->parts[part->hash % counter->part_slots] = part;
    counter->part_count++;
    return 1;
}

/* The context that most hang from, which makes a part fall apart soonest. */
static int32_t highest_context(const Trees *trees, const uint32_t *contexts, size_t count) {
    int32_t best = NONE, most = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t c = (int32_t)contexts[i];
        for (const Tree *tree = trees->tree; tree < trees->tree + trees->sides; tree++)
            if (tree->place[c] != NONE && tree->extent[c] > most) best = c, most = tree->extent[c];
    }
    return best;
}

static Tally *tally_both_ways(Counter *counter, const uint32_t *contexts, size_t count, int depth) {
    Selections *walk = &counter->walk;
    int32_t context = highest_context(&walk->trees, contexts, count);
    Decision before = {0, walk->trail_size, walk->size};
    decide_context(walk, context, OUT);
    Tally *without = tally_free(counter, contexts, count, depth + 1);
    undo_decision(walk, before);
    if (!without) return NULL;
    decide_context(walk, context, IN);
    size_t added = counter->weight * (size_t)(walk->size - before.size);
    Tally *with = tally_free(counter, contexts, count, depth + 1);
    undo_decision(walk, before);
    replace(&with, add_tallies(without, with, added, counter->terms));
    free(without);
    return with;
}

/* `contexts` ascend. The tally stays the counter's. */
static const Tally *tally_part(Counter *counter, const uint32_t *contexts, size_t count, int depth) {
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++) hash = (hash + contexts[i] + 1) * 0x9E3779B97F4A7C15u;
    Part *part = counter->part_slots ? counter->parts[hash % counter->part_slots] : NULL;
    for (; part; part = part->next)
        if (part->hash == hash && part->count == count && !memcmp(part->contexts, contexts, count * sizeof *contexts))
            return part->tally;
    if (!(part = malloc(sizeof *part + count * sizeof *contexts))) return NULL;
    *part = (Part){NULL, tally_both_ways(counter, contexts, count, depth), hash, count};
    memcpy(part->contexts, contexts, count * sizeof *contexts);
    if (part->tally && spend(counter, part->tally->terms * part->tally->width) && remember(counter, part))
        return part->tally;
    free(part->tally);
    free(part);
    return NULL;
}

static uint32_t *reach(Counter *counter, int32_t context, uint32_t *end) {
    if (context == NONE || counter->walk.state[context] != FREE || counter->visits[context] == counter->visit)
        return end;
    counter->visits[context] = counter->visit;
    *end = (uint32_t)context;
    return end + 1;
}

/* Write each part of the free ones among `contexts`: its length, and its contexts. Returns the end. */
static uint32_t *split(Counter *counter, const uint32_t *contexts, size_t count, uint32_t *out) {
    const Trees *trees = &counter->walk.trees;
    counter->visit++;
    for (size_t i = 0; i < count; i++) {
        uint32_t *first = out + 1, *end = reach(counter, (int32_t)contexts[i], first);
        if (end == first) continue;
        for (const uint32_t *c = first; c < end; c++) {
            for (const Tree *tree = trees->tree; tree < trees->tree + trees->sides; tree++) {
                if (tree->place[*c] == NONE) continue;
                end = reach(counter, tree->parent[*c], end);
                int32_t after = tree->place[*c] + tree->extent[*c];
                for (int32_t at = tree->place[*c] + 1; at < after; at += tree->extent[tree->preorder[at]])
                    end = reach(counter, tree->preorder[at], end);
            }
        }
        *out = (uint32_t)(end - first);
        qsort(first, *out, sizeof *first, compare_numbers);
        out = end;
    }
    return out;
}

static Tally *tally_free(Counter *counter, const uint32_t *contexts, size_t count, int depth) {
    if (depth > DEEPEST) counter->gave_up = 1;
    uint32_t *parts = malloc((2 * count + 1) * sizeof *parts);
    if (!parts) return NULL;
    const uint32_t *end = split(counter, contexts, count, parts);
    Tally *ways = spend(counter, depth ? count : (uint64_t)(end - parts) / 2) ? tally_of(1) : NULL;
    for (const uint32_t *part = parts; ways && part < end; part += 1 + *part) {
        const Tally *own = tally_part(counter, part + 1, *part, depth);
        if (own && !spend(counter, ways->terms * ways->width * own->terms * own->width / 64)) own = NULL;
        replace(&ways, multiply_tallies(ways, own, counter->terms));
    }
    free(parts);
    return ways;
}

Tally *count_tangled(Counter *counter) {
    const Selections *walk = &counter->walk;
    size_t used = counter->weight * (size_t)(walk->size - 1);
    if (used >= counter->terms) return tally_of(0);
    Tally *ways = tally_free(counter, (const uint32_t *)walk->trees.members, (size_t)walk->trees.member_count, 0);
    replace(&ways, sum_tally(ways, counter->terms - used));
    return ways;
}

void free_parts(Counter *counter) {
    for (size_t i = 0; i < counter->part_slots; i++) {
        for (Part *part = counter->parts[i], *next; part; part = next) {
            next = part->next;
            free(part->tally);
            free(part);
        }
    }
    free(counter->parts);
}
