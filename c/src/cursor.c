/* A place among one pack's rules. The kernel walks and prints them. */
#include "counting.h"
#include "packs.h"

struct packedfmt_cursor {
    Packs *packs; /* NULL until a pack is loaded */
    Batch batch;  /* that pack alone */
    uint64_t position;
    Selections walk;
    Printer printer;
    int has_more, on_rule, printer_is_loaded;
    Scratch digits, line, constraints, numbers;
};

packedfmt_cursor *packedfmt_new_cursor(uint64_t max_size, packedfmt_error *error) {
    if (!max_size) return fail(error, "bad-request", "the maximum size must be at least 1"), NULL;
    packedfmt_cursor *cursor = calloc(1, sizeof *cursor);
    if (!cursor) return no_memory(error), NULL;
    cursor->walk.max_size = max_size < INT64_MAX ? (int64_t)max_size : INT64_MAX;
    return cursor;
}

void packedfmt_free_cursor(packedfmt_cursor *cursor) {
    if (!cursor) return;
    release_packs(cursor->packs);
    free_selections(&cursor->walk);
    free_printer(&cursor->printer);
    free(cursor->digits.data);
    free(cursor->line.data);
    free(cursor->constraints.data);
    free(cursor->numbers.data);
    free(cursor);
}

static int rewind_cursor(packedfmt_cursor *cursor, packedfmt_error *error) {
    cursor->on_rule = 0;
    cursor->has_more = !load_selections(&cursor->walk, &cursor->batch, 0);
    return cursor->has_more ? 0 : no_memory(error);
}

int packedfmt_load(packedfmt_cursor *cursor, const packedfmt_pack *pack, packedfmt_error *error) {
    atomic_fetch_add(&pack->packs->users, 1);
    release_packs(cursor->packs);
    cursor->packs = pack->packs;
    cursor->batch = batch_of_one(&pack->packs->batch, pack->index);
    cursor->position = packedfmt_pack_position(pack);
    cursor->printer_is_loaded = 0;
    return rewind_cursor(cursor, error);
}

/* 1, 0 at the end of the set, or -1. */
static int load_next(packedfmt_reader *reader, packedfmt_cursor *cursor, packedfmt_error *error) {
    packedfmt_pack *pack;
    int found = packedfmt_next_pack(reader, &pack, error);
    if (found == 1 && packedfmt_load(cursor, pack, error)) found = -1;
    packedfmt_free_pack(pack);
    return found;
}

int packedfmt_next_rule(packedfmt_cursor *cursor) {
    return cursor->on_rule = cursor->has_more = cursor->has_more && next_selection(&cursor->walk);
}

static Tally *count_loaded(packedfmt_cursor *cursor, packedfmt_error *error) {
    if (!cursor->packs) return fail(error, "bad-request", "no pack is loaded"), NULL;
    Tally *count = count_pack(&cursor->batch, cursor->walk.max_size, error);
    if (!count) locate(error, "pack %" PRIu64, cursor->position);
    return count;
}

/* It frees `count`. */
static const char *spell(packedfmt_cursor *cursor, Tally *count, packedfmt_error *error) {
    const char *digits = to_decimal(count, &cursor->digits);
    if (!digits) no_memory(error);
    free(count);
    return digits;
}

const char *packedfmt_count(packedfmt_cursor *cursor, packedfmt_error *error) {
    Tally *count = count_loaded(cursor, error);
    return count ? spell(cursor, count, error) : NULL;
}

int packedfmt_count64(packedfmt_cursor *cursor, uint64_t *count, packedfmt_error *error) {
    Tally *exact = count_loaded(cursor, error);
    if (!exact) return -1;
    int fits = to_uint64(exact, count);
    free(exact);
    return fits ? 0 : fail(error, "limit-exceeded", "the count takes more than 64 bits");
}

const char *packedfmt_count_set(packedfmt_reader *reader, packedfmt_cursor *cursor, packedfmt_error *error) {
    Tally *sum = tally_of(0);
    for (int found; sum && (found = load_next(reader, cursor, error));) {
        Tally *count = found < 0 ? NULL : count_loaded(cursor, error);
        if (!count) return free(sum), NULL;
        replace(&sum, add_tallies(sum, count, 0, 1));
        free(count);
    }
    return spell(cursor, sum, error);
}

static Tally *parse_number(const char *digits, packedfmt_error *error) {
    if (!*digits || digits[strspn(digits, "0123456789")])
        return fail(error, "bad-request", "a rule's number must be decimal digits"), NULL;
    Tally *number = from_decimal(digits);
    if (!number) no_memory(error);
    return number;
}

static int seek_loaded(packedfmt_cursor *cursor, Tally *k, packedfmt_error *error) {
    if (!cursor->packs) return fail(error, "bad-request", "no pack is loaded");
    if ((cursor->on_rule || !cursor->has_more) && rewind_cursor(cursor, error)) return -1;
    int found = seek_in_pack(&cursor->walk, &cursor->batch, k, error);
    return found < 0 ? locate(error, "pack %" PRIu64, cursor->position) : found;
}

/* It frees `k`. */
static int end_seek(packedfmt_cursor *cursor, Tally *k, int found) {
    free(k);
    cursor->on_rule = cursor->has_more = found == 1;
    return found;
}

int packedfmt_seek(packedfmt_cursor *cursor, const char *digits, packedfmt_error *error) {
    Tally *k = parse_number(digits, error);
    return end_seek(cursor, k, k ? seek_loaded(cursor, k, error) : -1);
}

int packedfmt_seek64(packedfmt_cursor *cursor, uint64_t number, packedfmt_error *error) {
    Tally *k = tally_of(number);
    return end_seek(cursor, k, k ? seek_loaded(cursor, k, error) : no_memory(error));
}

int packedfmt_seek_set(packedfmt_reader *reader, packedfmt_cursor *cursor, const char *digits,
                       packedfmt_error *error) {
    Tally *k = parse_number(digits, error);
    int found = k ? 0 : -1;
    while (!found) {
        if ((found = load_next(reader, cursor, error)) != 1) break;
        found = seek_loaded(cursor, k, error);
    }
    return end_seek(cursor, k, found);
}

static int not_on_rule(packedfmt_error *error) { return fail(error, "bad-request", "the cursor is on no rule"); }

ptrdiff_t packedfmt_print_rule(packedfmt_cursor *cursor, char *buffer, size_t room, packedfmt_error *error) {
    Printer *printer = &cursor->printer;
    if (!cursor->on_rule) return not_on_rule(error);
    if (!cursor->printer_is_loaded && load_printer(printer, &cursor->batch, 0)) return no_memory(error);
    cursor->printer_is_loaded = 1;
    if (room >= (size_t)printer->longest) return print_rule(printer, &cursor->walk, buffer) - buffer;
    char *line = reserve(&cursor->line, (size_t)printer->longest);
    if (!line) return no_memory(error);
    ptrdiff_t length = print_rule(printer, &cursor->walk, line) - line;
    if ((size_t)length <= room) memcpy(buffer, line, (size_t)length);
    return length;
}

/* Numbers nodes as a line does (SPEC.md section 4). `next` is for selected nodes, then variables. */
typedef struct { const packedfmt_cursor *cursor; int32_t *numbers, next[2]; } Numbering;

static packedfmt_node node_of(Numbering *numbering, int32_t c) {
    const Batch *batch = &numbering->cursor->batch;
    int is_variable = numbering->cursor->walk.state[c] != IN;
    if (numbering->numbers[c] == NONE) numbering->numbers[c] = numbering->next[is_variable]++;
    return (packedfmt_node){batch->numbers[batch->starts->contexts + c], (uint32_t)numbering->numbers[c], is_variable};
}

static packedfmt_string string_of(const Batch *batch, int32_t symbol) {
    return (packedfmt_string){(const char *)batch->symbols + batch->symbol_starts[symbol],
                              (size_t)symbol_length(batch, symbol)};
}

int packedfmt_get_rule(packedfmt_cursor *cursor, packedfmt_rule *rule, packedfmt_error *error) {
    if (!cursor->on_rule) return not_on_rule(error);
    const Batch *batch = &cursor->batch;
    const Start *start = batch->starts;
    const Selections *walk = &cursor->walk;
    size_t contexts = (size_t)walk->trees.contexts, count = (size_t)(start[1].source - start->source);
    packedfmt_constraint *out = reserve(&cursor->constraints, count * sizeof *out);
    Numbering numbering = {cursor, reserve(&cursor->numbers, contexts * sizeof(int32_t)), {0, 0}};
    if (!out || !numbering.numbers) return no_memory(error);
    for (size_t c = 0; c < contexts; c++) numbering.numbers[c] = NONE;
    *rule = (packedfmt_rule){node_of(&numbering, walk->root).context, (uint32_t)walk->size, 0, out};
    OrLabel label = first_or_label(batch, 0);
    for (int32_t row = start->source; row < start[1].source; row++) {
        const Constraint *c = batch->constraints + row;
        int selected = walk->state[c->label] == IN;
        if (row - start->source == label.place) {
            for (int32_t i = 1, context = c->label; i <= label.further[0]; i++)
                selected |= walk->state[context += 1 + label.further[i]] == IN;
            next_or_label(&label);
        }
        if (!selected) continue;
        *out = (packedfmt_constraint){.side = row < start->target ? PACKEDFMT_SOURCE : PACKEDFMT_TARGET,
                                      .has_atom = c->value < 0,
                                      .relation = string_of(batch, c->relation),
                                      .subject = node_of(&numbering, c->subject)};
        if (out->has_atom) out->atom = string_of(batch, ~c->value);
        else out->node = node_of(&numbering, c->value);
        out++;
    }
    rule->constraint_count = (size_t)(out - rule->constraints);
    return 0;
}
