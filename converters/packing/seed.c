/* One rule seen as the largest of a pack: its parts, and the lines of its smaller rules. */
#include "packing.h"

/* A name is 2k for n(k), and 2k + 1 for Xk. */
enum { LONGEST_NAME = 12 };

const char *after_atom(const char *text) {
    if (*text != '\'') {
        while (*text != '(' && *text != ')') text++;
        return text;
    }
    for (text++; *text != '\''; text++) {
        if (*text != '\\') continue;
        if (*++text == 'x')
            while (*text != '\\') text++;
    }
    return text + 1;
}

static int is_name(const char *text) { return text[0] == 'X' || (text[0] == 'n' && text[1] == '('); }

/* Add the mention at `text`, with its name in the place of its context, and return its end. */
static const char *read_mention(Seed *seed, const char *text) {
    int variable = *text == 'X';
    const char *end = text + (variable ? 1 : 2);
    int32_t number = 0;
    while (*end >= '0' && *end <= '9') number = 10 * number + (*end++ - '0');
    end += !variable;
    seed->mentions[seed->mention_count++] =
        (Mention){2 * number + variable, (uint32_t)(text - seed->text), (uint32_t)(end - seed->text)};
    return end;
}

/* Read a side's constraints up to its `]`, which is returned. Labels are names as yet. */
static const char *read_side(Seed *seed, int side, const char *text) {
    Run *first = seed->runs[side], *next = first;
    for (seed->constraints[side] = 0; *text != ']'; seed->constraints[side]++) {
        Run run = {.first = seed->mention_count, .start = (uint32_t)(text - seed->text)};
        text = read_mention(seed, after_atom(text) + 1) + 1;
        text = (is_name(text) ? read_mention(seed, text) : after_atom(text)) + 1;
        run.last = seed->mention_count;
        run.end = (uint32_t)(text - seed->text);
        text += *text == ',';

        int32_t nodes[2] = {next > first ? next[-1].label : 0, NONE}, found = 0;
        for (int32_t i = run.first; i < run.last; i++)
            if (!(seed->mentions[i].context & 1)) nodes[found++] = seed->mentions[i].context;
        run.label = nodes[0];
        run.dependent = nodes[1];
        if (next > first && found < 2 && next[-1].dependent == NONE && next[-1].label == run.label) {
            next[-1].last = run.last;
            next[-1].end = run.end;
        } else {
            *next++ = run;
        }
    }
    seed->runs[side + 1] = next;
    return text;
}

/* Subjects come before values, which for an induced rule restores the order of its contexts. */
static void number_contexts(Seed *seed, int32_t *context_of) {
    context_of[0] = 0;
    seed->contexts = 1;
    for (int variable = 0; variable < 2; variable++) {
        seed->width = seed->contexts;
        for (const char *before = "(,"; *before; before++) {
            for (const Mention *m = seed->mentions; m < seed->mentions + seed->mention_count; m++)
                if (context_of[m->context] == NONE && (m->context & 1) == variable &&
                    seed->text[m->start - 1] == *before)
                    context_of[m->context] = seed->contexts++;
        }
    }
    for (int32_t i = 0; i < seed->mention_count; i++)
        seed->mentions[i].context = context_of[seed->mentions[i].context];
    for (Run *run = seed->runs[SOURCE]; run < seed->runs[2]; run++) {
        run->head = run->label = context_of[run->label];
        if (run->dependent != NONE) run->dependent = context_of[run->dependent];
    }
}

int load_seed(Seed *seed, const char *line, size_t length) {
    /* There is a comma in each constraint, and one between two. */
    size_t commas = 0;
    for (size_t i = 0; i < length; i++) commas += line[i] == ',';
    seed->text = line;
    seed->length = length;
    seed->mention_count = 0;
    seed->mentions = enlarge(&seed->mention_memory, sizeof(Mention) * (commas + 2));
    seed->runs[SOURCE] = enlarge(&seed->run_memory, sizeof(Run) * (commas / 2 + 2));
    if (!seed->mentions || !seed->runs[SOURCE]) return 0;
    read_side(seed, TARGET, read_side(seed, SOURCE, line + strlen("rule([")) + strlen("],["));

    size_t names = 2 * (size_t)seed->mention_count + 2;
    if (!(seed->names = enlarge(&seed->name_memory, sizeof(int32_t) * names))) return 0;
    for (size_t i = 0; i < names; i++) seed->names[i] = NONE;
    number_contexts(seed, seed->names);
    for (int32_t c = 0; c < seed->contexts; c++) seed->names[c] = NONE;
    seed->named = seed->names + seed->contexts;
    return load_seed_trees(seed);
}

void free_seed(Seed *seed) {
    free(seed->mention_memory.data);
    free(seed->run_memory.data);
    free(seed->name_memory.data);
    free(seed->tree_memory.data);
}

size_t longest_line(const Seed *seed) {
    return seed->length + LONGEST_NAME * (size_t)seed->mention_count + COPY_STRIDE;
}

static inline char *put_text(char *out, const char *text, size_t length) {
    return (char *)memcpy(out, text, length) + length;
}

/* For the short stretches between mentions, where a call of memcpy costs more than the copy. */
static inline char *put_stretch(char *out, const char *text, size_t length) {
    size_t done = 0;
    do memcpy(out + done, text + done, COPY_STRIDE);
    while ((done += COPY_STRIDE) < length);
    return out + length;
}

static inline char *put_number(char *out, int32_t number) {
    char *end = out + 1;
    for (int32_t rest = number; rest >= 10; rest /= 10) end++;
    for (char *digit = end; digit > out; number /= 10) *--digit = (char)('0' + number % 10);
    return end;
}

static inline char *put_name(char *out, int32_t name) {
    if (name & 1) return put_number(put_text(out, "X", 1), name / 2);
    return put_text(put_number(put_text(out, "n(", 2), name / 2), ")", 1);
}

size_t write_line(Seed *seed, int32_t root, const uint8_t *selected, char *line) {
    int32_t *names = seed->names, *named = seed->named, next[2] = {2, 1};
    const char *text = seed->text;
    char *out = put_text(line, "rule([", 6);
    names[*named++ = root] = 0;
    for (int side = SOURCE; side <= TARGET; side++) {
        const char *opened = out;
        for (const Run *run = seed->runs[side]; run < seed->runs[side + 1]; run++) {
            if (!selected[run->label]) continue;
            uint32_t from = run->start;
            const Mention *last = seed->mentions + run->last;
            for (const Mention *m = seed->mentions + run->first; m < last; m++) {
                if (names[m->context] == NONE) {
                    int variable = m->context >= seed->width || !selected[m->context];
                    names[*named++ = m->context] = next[variable];
                    next[variable] += 2;
                }
                out = put_name(put_stretch(out, text + from, m->start - from), names[m->context]);
                from = m->end;
            }
            out = put_stretch(out, text + from, run->end - from);
            *out++ = ',';
        }
        out -= out != opened;
        out = side == SOURCE ? put_text(out, "],[", 3) : put_text(out, "]).\n", 4);
    }
    while (named > seed->named) names[*--named] = NONE;
    return (size_t)(out - line);
}
