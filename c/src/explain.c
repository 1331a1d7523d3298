/* The name of an invalid pack's fault (SPEC.md section 2.4). The kernel says only that it has one. */
#include "packs.h"

/* A context of the trees. `parent` is an index among them, or NONE. */
typedef struct { uint32_t number; int32_t parent[2], climb; uint8_t stated[2], in_tree[2]; } Member;

static const char *const SIDES[] = {"source", "target"};

static int by_dependent(const void *left, const void *right) {
    return compare_numbers(&((const RawLink *)left)->dependent, &((const RawLink *)right)->dependent);
}

static Member *find(Member *members, size_t count, uint32_t number) {
    return bsearch(&number, members, count, sizeof *members, compare_numbers);
}

static int add_links(Member *members, size_t count, const RawLink *links, size_t link_count,
                     packedfmt_error *error) {
    for (const RawLink *link = links; link < links + link_count; link++) {
        Member *member = find(members, count, link->dependent), *parent = find(members, count, link->parent);
        const char *side = SIDES[link->side];
        member->in_tree[link->side] = 1;
        if (link->kind == STATEMENT) {
            if (member->stated[link->side]++)
                return fail(error, "duplicate-statement", "a parent has two statements in the %s", side);
        } else if (member->parent[link->side] != NONE) {
            return fail(error, "duplicate-dependent", "a context is a dependent twice in the %s", side);
        } else if (parent) {
            member->parent[link->side] = (int32_t)(parent - members);
        }
    }
    return 0;
}

/* The number of the side's tops, 0 or 1, or else -1. */
static int check_tree(Member *members, size_t count, int side, packedfmt_error *error) {
    int tops = 0;
    for (size_t i = 0; i < count; i++) {
        tops += members[i].in_tree[side] && members[i].parent[side] == NONE;
        members[i].climb = NONE;
    }
    if (tops > 1) return fail(error, "multiple-tops", "the %s has %d tops", SIDES[side], tops);
    for (int32_t first = 0; first < (int32_t)count; first++) {
        int32_t at = first;
        for (; at != NONE && members[at].climb == NONE; at = members[at].parent[side]) members[at].climb = first;
        if (at != NONE && members[at].climb == first)
            return fail(error, "cycle", "a context is its own ancestor in the %s", SIDES[side]);
    }
    return tops;
}

static int explain_members(Member *members, size_t count, const uint32_t *roots, size_t root_count,
                           packedfmt_error *error) {
    int has_source = check_tree(members, count, SOURCE, error);
    if (has_source < 0) return -1;
    if (!has_source) return fail(error, "empty-source", "the source has no relation statement");
    int has_target = check_tree(members, count, TARGET, error);
    if (has_target < 0) return -1;
    for (size_t i = 0; i < root_count; i++) {
        const Member *root = find(members, count, roots[i]);
        if (!root || !root->in_tree[SOURCE] || (has_target && !root->in_tree[TARGET]))
            return fail(error, "root-not-shared", "a listed root is not shared");
    }
    return fail(error, "label-outside-tree", "a constraint's label is not in its side's tree");
}

int explain_pack(RawLink *links, size_t link_count, const uint32_t *roots, size_t root_count,
                 packedfmt_error *error) {
    Member *members = malloc((link_count + 1) * sizeof *members);
    if (!members) return no_memory(error);
    if (link_count) qsort(links, link_count, sizeof *links, by_dependent);
    size_t count = 0;
    for (size_t i = 0; i < link_count; i++)
        if (!i || links[i].dependent != links[i - 1].dependent)
            members[count++] = (Member){.number = links[i].dependent, .parent = {NONE, NONE}};
    if (count > MAX_CONTEXTS) fail(error, "limit-exceeded", "its trees have over %d contexts", MAX_CONTEXTS);
    else if (!link_count || !add_links(members, count, links, link_count, error))
        explain_members(members, count, roots, root_count, error);
    free(members);
    return -1;
}
