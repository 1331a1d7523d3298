/* Canonical lines (SPEC.md section 4).
 *
 * A pack is cut into pieces: runs of constraints with one label and one subject, of which only
 * the last may have a node as its value. A piece's text then depends on its subject's name alone,
 * and that seldom changes from rule to rule, so a line is mostly copied from a small cache. */
#include "kernel.h"

/* Copies move STRIDE bytes at a time and may run that far past their end. */
enum { STRIDE = 64, WAYS = 8, LONGEST_NAME = 10, MOST_CACHED = 1 << 20 };

struct Piece {
    const int32_t *further; /* as in OrLabel, or NULL; such a piece has one constraint */
    int32_t label, subject, value;
    int32_t first, end;   /* its constraints: the subject's name goes in at each of their cuts */
    uint32_t start, stop; /* its text without the names */
    uint32_t cache, room; /* its text with them: `room` bytes for each way */
    struct { int32_t code; uint32_t length; } ways[WAYS];
};

static inline char *copy(char *restrict out, const char *restrict text, size_t length) {
    size_t done = 0;
    do memcpy(out + done, text + done, STRIDE);
    while ((done += STRIDE) < length);
    return out + length;
}

static inline char *put_name(char *out, const Name *name) {
    memcpy(out, name, sizeof *name);
    return out + name->length;
}

static char *put_digits(char *out, uint32_t number, uint32_t base) {
    if (number >= base) out = put_digits(out, number / base, base);
    *out++ = "0123456789abcdef"[number % base];
    return out;
}

static int is_bare(const uint8_t *text, int64_t length) {
    if (!length || text[0] < 'a' || text[0] > 'z') return 0;
    for (int64_t i = 1; i < length; i++) {
        uint8_t c = text[i];
        if ((uint8_t)((c | 32) - 'a') > 25 && (uint8_t)(c - '0') > 9 && c != '_') return 0;
    }
    return 1;
}

char *put_quoted(char *out, const uint8_t *text, int64_t length) {
    if (is_bare(text, length)) return (char *)memcpy(out, text, (size_t)length) + length;
    *out++ = '\'';
    for (int64_t i = 0; i < length; i++) {
        uint32_t c = text[i];
        if (c == 0xC2 && text[i + 1] < 0xA0) {
            c = text[++i];
        } else if (c == 0xE2 && text[i + 1] == 0x80 && (text[i + 2] | 1) == 0xA9) {
            c = 0x2028 + (text[i += 2] & 1u);
        } else if (c >= 0x20 && c != 0x7F) {
            if (c == '\\' || c == '\'') *out++ = '\\';
            *out++ = (char)c;
            continue;
        }
        *out++ = '\\';
        *out++ = 'x';
        out = put_digits(out, c, 16);
        *out++ = '\\';
    }
    *out++ = '\'';
    return out;
}

/* Code 2k is n(k), and code 2k + 1 is Xk. */
static int load_names(Printer *printer, int32_t contexts) {
    if (2 * contexts <= printer->name_count) return 0;
    printer->name_count = 0;
    printer->names = reserve(&printer->name_memory, sizeof(Name) * 2 * (size_t)contexts);
    if (!printer->names) return NO_MEMORY;
    for (; printer->name_count < 2 * contexts; printer->name_count++) {
        int32_t code = printer->name_count;
        Name *name = printer->names + code;
        char *out = name->text;
        *out++ = code & 1 ? 'X' : 'n';
        if (!(code & 1)) *out++ = '(';
        out = put_digits(out, (uint32_t)code / 2, 10);
        if (!(code & 1)) *out++ = ')';
        name->length = (uint8_t)(out - name->text);
    }
    return 0;
}

static inline int starts_piece(const Constraint *constraints, int32_t i, int32_t target) {
    const Constraint *c = constraints + i;
    return i == 0 || i == target || c[-1].value >= 0 || c[-1].label != c->label ||
           c[-1].subject != c->subject;
}

int load_printer(Printer *printer, const Batch *batch, int64_t pack) {
    const Start *start = batch->starts + pack;
    const Constraint *constraints = batch->constraints + start->source;
    int32_t count = start[1].source - start->source, target = start->target - start->source;
    int32_t contexts = start[1].contexts - start->contexts;
    size_t bound = 0, pieces = 0;
    OrLabel label = first_or_label(batch, pack);
    for (int32_t i = 0, after = NONE; i < count; i++) {
        bound += 5 * (size_t)symbol_length(batch, constraints[i].relation) + 8;
        if (constraints[i].value < 0) bound += 5 * (size_t)symbol_length(batch, ~constraints[i].value);
        pieces += i == label.place || i == after || starts_piece(constraints, i, target);
        if (i == label.place) {
            after = i + 1;
            next_or_label(&label);
        }
    }
    size_t ways = bound > MOST_CACHED ? 1 : WAYS, with_names = bound + LONGEST_NAME * (size_t)count;
    size_t numbers = (size_t)count + 2 * (size_t)contexts;
    printer->way_mask = (int32_t)ways - 1;
    printer->pieces = reserve(&printer->memory, sizeof(Piece) * pieces + sizeof(int32_t) * numbers);
    printer->text = reserve(&printer->text_memory, bound + ways * with_names + 2 * STRIDE);
    if (!printer->pieces || !printer->text || load_names(printer, contexts)) return NO_MEMORY;
    printer->target = printer->end = printer->pieces + pieces;
    printer->cuts = (uint32_t *)printer->end;
    printer->codes = (int32_t *)printer->cuts + count;
    printer->named = printer->codes + contexts;
    for (int32_t c = 0; c < contexts; c++) printer->codes[c] = NONE;

    char *text = printer->text, *out = text;
    Piece *piece = NULL;
    label = first_or_label(batch, pack);
    for (int32_t i = 0; i < count; i++) {
        const Constraint *c = constraints + i;
        if (starts_piece(constraints, i, target) || i == label.place || piece->further) {
            piece = piece ? piece + 1 : printer->pieces;
            *piece = (Piece){.label = c->label, .subject = c->subject, .first = i};
            piece->start = (uint32_t)(out - text);
            if (i == target) printer->target = piece;
            if (i == label.place) {
                piece->further = label.further;
                next_or_label(&label);
            }
        }
        out = put_atom(out, batch, c->relation);
        *out++ = '(';
        printer->cuts[i] = (uint32_t)(out - text);
        *out++ = ',';
        if (c->value < 0) {
            out = put_atom(out, batch, ~c->value);
            *out++ = ')';
            *out++ = ',';
        }
        piece->value = c->value;
        piece->end = i + 1;
        piece->stop = (uint32_t)(out - text);
    }

    uint32_t cache = (uint32_t)(out - text) + STRIDE;
    printer->longest = 2 * STRIDE;
    for (piece = printer->pieces; piece < printer->end; piece++) {
        piece->room = piece->stop - piece->start + LONGEST_NAME * (uint32_t)(piece->end - piece->first);
        piece->cache = cache;
        cache += (uint32_t)ways * piece->room;
        printer->longest += piece->room + LONGEST_NAME + 2;
        for (int way = 0; way < WAYS; way++) piece->ways[way].code = NONE;
    }
    return 0;
}

static char *fill_in(const Printer *printer, const Piece *piece, int32_t code, char *out) {
    uint32_t from = piece->start;
    for (int32_t i = piece->first; i < piece->end; from = printer->cuts[i++]) {
        out = copy(out, printer->text + from, printer->cuts[i] - from);
        out = put_name(out, printer->names + code);
    }
    return copy(out, printer->text + from, piece->stop - from);
}

/* The names given so far in one line. */
typedef struct {
    int32_t *codes, *named, count, next_node, next_variable;
    const uint8_t *state;
} Naming;

static inline int32_t code_of(Naming *naming, int32_t context) {
    int32_t code = naming->codes[context];
    if (code != NONE) return code;
    int32_t selected = naming->state[context] == IN;
    code = selected ? naming->next_node : naming->next_variable;
    naming->next_node += 2 * selected;
    naming->next_variable += 2 - 2 * selected;
    naming->named[naming->count++] = context;
    return naming->codes[context] = code;
}

static int selects_further(const Piece *piece, const uint8_t *state) {
    int32_t context = piece->label;
    for (int32_t i = 1; i <= piece->further[0]; i++)
        if (state[context += 1 + piece->further[i]] == IN) return 1;
    return 0;
}

char *print_rule(Printer *printer, const Selections *walk, char *out) {
    Naming naming = {printer->codes, printer->named, 0, 0, 1, walk->state};
    const Name *names = printer->names;
    const int32_t way_mask = printer->way_mask;
    char *const text = printer->text;
    Piece *piece = printer->pieces;
    code_of(&naming, walk->root);
    memcpy(out, "rule([", 6);
    out += 6;
    for (int side = SOURCE; side <= TARGET; side++) {
        const Piece *end = side == SOURCE ? printer->target : printer->end;
        const char *opened = out;
        for (; piece < end; piece++) {
            if (naming.state[piece->label] != IN &&
                !(piece->further && selects_further(piece, naming.state)))
                continue;
            int32_t code = code_of(&naming, piece->subject), way = code >> 1 & way_mask;
            char *cached = text + piece->cache + (uint32_t)way * piece->room;
            if (piece->ways[way].code == code) {
                out = copy(out, cached, piece->ways[way].length);
            } else {
                const char *fresh = out;
                out = fill_in(printer, piece, code, out);
                memcpy(cached, fresh, (size_t)(out - fresh));
                piece->ways[way].code = code;
                piece->ways[way].length = (uint32_t)(out - fresh);
            }
            if (piece->value >= 0) {
                out = put_name(out, names + code_of(&naming, piece->value));
                memcpy(out, "),", 2);
                out += 2;
            }
        }
        out -= out != opened;
        memcpy(out, side == SOURCE ? "],[ " : "]).\n", 4);
        out += side == SOURCE ? 3 : 4;
    }
    while (naming.count) naming.codes[naming.named[--naming.count]] = NONE;
    return out;
}

void free_printer(Printer *printer) {
    free(printer->memory.data);
    free(printer->text_memory.data);
    free(printer->name_memory.data);
}
