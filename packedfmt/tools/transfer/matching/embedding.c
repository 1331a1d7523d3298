/* A one-to-one map from a rule's nodes to words, by backtracking along the rule's edges. That is
 * quick on real sentences. Many dependents of one name make it slow, and it then gives up. */
#include "matching.h"

enum { STEPS_A_NODE = 16 };

/* A source constraint of the rule, in the sentence's strings. It is in a list at either end. */
struct Condition { int32_t subject, relation, value, next_of_subject, next_of_value; };

/* A node, in the order of the search. */
struct Level {
    int32_t node;
    int32_t edge;    /* the condition that joins it to an earlier node, or NONE */
    const Arc *arcs; /* they lead to the words to try; NULL to try every word */
    int64_t next, end;
};

/* The relation of an atom that is not compared. Its subject still needs a word. */
enum { IGNORED = -2 };

static int32_t find_string(const Sentence *sentence, const uint8_t *text, int64_t length) {
    int64_t low = 0, high = sentence->string_count;
    while (low < high) {
        int64_t middle = (low + high) / 2, start = sentence->string_starts[middle];
        int64_t other = sentence->string_starts[middle + 1] - start - 1;
        int order = memcmp(text, sentence->strings + start, (size_t)(length < other ? length : other));
        if (!order && length == other) return (int32_t)middle;
        if (order ? order < 0 : length < other) high = middle;
        else low = middle + 1;
    }
    return NONE;
}

static inline int32_t string_of(Embedding *embedding, int32_t symbol) {
    if (!embedding->strings[symbol]) {
        const Batch *batch = embedding->batch;
        const uint8_t *text = batch->symbols + batch->symbol_starts[symbol];
        embedding->strings[symbol] =
            2 + find_string(embedding->sentence, text, symbol_length(batch, symbol));
    }
    return embedding->strings[symbol] - 2;
}

/* The index of the first arc that is not below `wanted`. */
static int64_t first_arc(const Arc *arcs, int64_t count, Arc wanted) {
    int64_t low = 0;
    while (low < count) {
        int64_t middle = (low + count) / 2;
        const Arc *arc = arcs + middle;
        int below = arc->from != wanted.from           ? arc->from < wanted.from
                    : arc->relation != wanted.relation ? arc->relation < wanted.relation
                                                       : arc->to < wanted.to;
        if (below) low = middle + 1;
        else count = middle;
    }
    return low;
}

static int has_arc(const Sentence *sentence, Arc wanted) {
    int64_t at = first_arc(sentence->down, sentence->arc_count, wanted);
    return at < sentence->arc_count && !memcmp(sentence->down + at, &wanted, sizeof wanted);
}

static inline int32_t next_condition(const Condition *condition, int32_t node) {
    return condition->subject == node ? condition->next_of_subject : condition->next_of_value;
}

/* Add the constraints that a context labels. 0 if the sentence lacks one of their strings. */
static int add_conditions(Embedding *embedding, int32_t context) {
    int64_t only = embedding->sentence->only_relation;
    int32_t *first = embedding->first_condition;
    for (int32_t at = embedding->first_label[context]; at != NONE; at = embedding->labels[at + 1]) {
        const Constraint *c = embedding->constraints + embedding->labels[at];
        int32_t relation = string_of(embedding, c->relation), value = c->value;
        if (value < 0 && only != NONE && relation != only) {
            relation = IGNORED;
        } else if (relation == NONE) {
            return 0;
        } else if (value < 0) {
            int32_t atom = string_of(embedding, ~value);
            if (atom == NONE) return 0;
            value = ~atom;
        }
        int32_t added = embedding->condition_count++;
        embedding->conditions[added] = (Condition){c->subject, relation, value, first[c->subject],
                                                   value < 0 ? NONE : first[value]};
        first[c->subject] = added;
        if (value >= 0) first[value] = added;
    }
    return 1;
}

static void add_level(Embedding *embedding, int32_t node, int32_t edge) {
    if (node < 0 || embedding->level[node] != NONE) return;
    embedding->level[node] = embedding->level_count;
    embedding->levels[embedding->level_count++] = (Level){.node = node, .edge = edge};
}

/* Breadth first, so that only the first node of each connected part has no edge to follow. */
static void order_nodes(Embedding *embedding) {
    const Condition *conditions = embedding->conditions;
    for (int32_t seed = 0, done = 0; seed < embedding->condition_count; seed++) {
        add_level(embedding, conditions[seed].subject, NONE);
        for (; done < embedding->level_count; done++) {
            int32_t node = embedding->levels[done].node;
            for (int32_t i = embedding->first_condition[node]; i != NONE;) {
                const Condition *c = conditions + i;
                add_level(embedding, c->subject == node ? c->value : c->subject, i);
                i = next_condition(c, node);
            }
        }
    }
}

/* Try the words at the far end of some arcs, unless the level has fewer to try already. */
static void follow(Level *level, const Arc *arcs, int64_t count, int32_t from, int32_t relation) {
    int64_t first = first_arc(arcs, count, (Arc){from, relation, 0});
    int64_t end = first + first_arc(arcs + first, count - first, (Arc){from, relation + 1, INT32_MIN});
    if (end - first > level->end - level->next) return;
    level->arcs = arcs;
    level->next = first;
    level->end = end;
}

static void enter_level(const Embedding *embedding, Level *level) {
    const Sentence *sentence = embedding->sentence;
    *level = (Level){level->node, level->edge, NULL, 0, sentence->words};
    if (level->edge != NONE) {
        const Condition *c = embedding->conditions + level->edge;
        int upwards = c->subject == level->node;
        follow(level, upwards ? sentence->up : sentence->down, sentence->arc_count,
               embedding->word[upwards ? c->value : c->subject], c->relation);
        return;
    }
    for (int32_t i = embedding->first_condition[level->node]; i != NONE;) {
        const Condition *c = embedding->conditions + i;
        if (c->value < 0 && c->relation != IGNORED)
            follow(level, sentence->up, sentence->arc_count, c->value, c->relation);
        if (level->end - level->next <= 1) return;
        i = next_condition(c, level->node);
    }
}

/* Whether a node's conditions hold, as far as their ends have words. */
static int conditions_hold(Embedding *embedding, int32_t node) {
    for (int32_t i = embedding->first_condition[node]; i != NONE; embedding->work++) {
        const Condition *c = embedding->conditions + i;
        i = next_condition(c, node);
        Arc arc = {embedding->word[c->subject], c->relation, c->value};
        if (c->value >= 0 && (arc.to = embedding->word[c->value]) == NONE) continue;
        if (arc.from != NONE && c->relation != IGNORED && !has_arc(embedding->sentence, arc)) return 0;
    }
    return 1;
}

static inline void release_word(Embedding *embedding, int32_t node) {
    if (embedding->word[node] != NONE) embedding->taken[embedding->word[node]] = 0;
    embedding->word[node] = NONE;
}

static int search(Embedding *embedding) {
    const Sentence *sentence = embedding->sentence;
    if (!embedding->level_count) return FITS;
    if (embedding->level_count > sentence->words) return FAILS;
    int64_t steps = sentence->steps + STEPS_A_NODE * (int64_t)embedding->level_count;
    Level *level = embedding->levels;
    enter_level(embedding, level);
    for (; steps > 0; steps--, embedding->work++) {
        release_word(embedding, level->node);
        if (level->next == level->end) {
            if (level == embedding->levels) return FAILS;
            level--;
            continue;
        }
        int32_t word = level->arcs ? level->arcs[level->next].to : (int32_t)level->next;
        level->next++;
        if (embedding->taken[word]) continue;
        embedding->taken[word] = 1;
        embedding->word[level->node] = word;
        if (!conditions_hold(embedding, level->node)) continue;
        if (++level == embedding->levels + embedding->level_count) return FITS;
        enter_level(embedding, level);
    }
    return UNDECIDED;
}

int embed(Embedding *embedding, const Selections *walk) {
    int result = FITS;
    for (int32_t i = 0; i < walk->trail_size && result == FITS; i++)
        if (walk->state[walk->trail[i]] == IN && !add_conditions(embedding, walk->trail[i]))
            result = FAILS;
    if (result == FITS) {
        order_nodes(embedding);
        result = search(embedding);
    }
    embedding->work += walk->trail_size + embedding->condition_count;
    while (embedding->level_count) {
        int32_t node = embedding->levels[--embedding->level_count].node;
        release_word(embedding, node);
        embedding->level[node] = NONE;
    }
    while (embedding->condition_count) {
        const Condition *c = embedding->conditions + --embedding->condition_count;
        embedding->first_condition[c->subject] = NONE;
        if (c->value >= 0) embedding->first_condition[c->value] = NONE;
    }
    return result;
}

static inline void add_label(Embedding *embedding, int32_t *used, int32_t context, int32_t place) {
    embedding->labels[*used] = place;
    embedding->labels[*used + 1] = embedding->first_label[context];
    embedding->first_label[context] = *used;
    *used += 2;
}

int load_embedding(Embedding *embedding, int64_t pack) {
    const Batch *batch = embedding->batch;
    const Start *start = batch->starts + pack;
    int32_t count = start->target - start->source, used = 0;
    size_t contexts = (size_t)(start[1].contexts - start->contexts), labels = (size_t)count;
    if (batch->or_labels) labels += (size_t)(batch->or_starts[pack + 1] - batch->or_starts[pack]);
    embedding->levels = reserve(&embedding->memory, contexts * (sizeof(Level) + 4 * sizeof(int32_t)) +
                                                        labels * (sizeof(Condition) + 2 * sizeof(int32_t)));
    if (!embedding->levels) return NO_MEMORY;
    embedding->conditions = (Condition *)(embedding->levels + contexts);
    embedding->first_label = (int32_t *)(embedding->conditions + labels);
    embedding->first_condition = embedding->first_label + contexts;
    embedding->word = embedding->first_condition + contexts;
    embedding->level = embedding->word + contexts;
    embedding->labels = embedding->level + contexts;
    for (size_t i = 0; i < 4 * contexts; i++) embedding->first_label[i] = NONE;

    embedding->constraints = batch->constraints + start->source;
    embedding->work += count;
    for (int32_t i = 0; i < count; i++) add_label(embedding, &used, embedding->constraints[i].label, i);
    OrLabel label = first_or_label(batch, pack);
    for (; label.place != NONE && label.place < count; next_or_label(&label)) {
        int32_t context = embedding->constraints[label.place].label;
        for (int32_t i = 1; i <= label.further[0]; i++)
            add_label(embedding, &used, context += 1 + label.further[i], label.place);
    }
    return 0;
}

int open_embedding(Embedding *embedding, const Batch *batch, const Sentence *sentence) {
    *embedding = (Embedding){.batch = batch, .sentence = sentence};
    embedding->strings = calloc((size_t)batch->symbol_count + 1, sizeof(int32_t));
    embedding->taken = calloc((size_t)sentence->words + 1, 1);
    return embedding->strings && embedding->taken ? 0 : NO_MEMORY;
}

void free_embedding(Embedding *embedding) {
    free(embedding->strings);
    free(embedding->taken);
    free(embedding->memory.data);
}
