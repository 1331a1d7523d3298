/* See json.h. The parser does not recurse, so any depth is safe. */
#include "json.h"

typedef struct {
    uint8_t *at, *end;
    VECTOR(Json) values;
    Numbers open; /* the arrays and objects that are yet to be closed */
    VECTOR(Span) keys;
    int lacks_memory, repeats_key;
} JsonParser;

static int accept(JsonParser *parser, const char *choices) {
    if (parser->at == parser->end || !*parser->at || !strchr(choices, *parser->at)) return 0;
    return *parser->at++;
}

static int accept_all(JsonParser *parser, const char *choices) {
    const uint8_t *start = parser->at;
    while (accept(parser, choices)) continue;
    return parser->at > start;
}

static int accept_mark(JsonParser *parser, const char *choices) {
    accept_all(parser, " \t\r\n");
    return accept(parser, choices);
}

static int accept_word(JsonParser *parser, const char *word) {
    size_t size = strlen(word);
    if ((size_t)(parser->end - parser->at) < size || memcmp(parser->at, word, size)) return 0;
    parser->at += size;
    return 1;
}

static int accept_number(JsonParser *parser) {
    const char *digits = "0123456789";
    accept(parser, "-");
    if (!accept(parser, "0") && !accept_all(parser, digits)) return 0;
    if (accept(parser, ".") && !accept_all(parser, digits)) return 0;
    if (!accept(parser, "eE")) return 1;
    accept(parser, "+-");
    return accept_all(parser, digits);
}

/* Four hex digits, or -1. */
static int32_t take_hex(JsonParser *parser) {
    int32_t code = 0;
    for (int i = 0; i < 4; i++) {
        int digit = accept(parser, "0123456789abcdefABCDEF");
        if (!digit) return -1;
        code = 16 * code + (digit <= '9' ? digit - '0' : (digit | 32) - 'a' + 10);
    }
    return code;
}

/* What follows a backslash, or -1. A lone surrogate is kept, and gives a string that is not UTF-8. */
static int32_t take_escape(JsonParser *parser) {
    const char *letters = "\"\\/bfnrt";
    int letter = accept(parser, letters);
    if (letter) return "\"\\/\b\f\n\r\t"[strchr(letters, letter) - letters];
    int32_t code = accept(parser, "u") ? take_hex(parser) : -1;
    if (code < 0xD800 || code > 0xDBFF) return code;
    uint8_t *after = parser->at;
    int32_t low = accept_word(parser, "\\u") ? take_hex(parser) : -1;
    if (low >= 0xDC00 && low <= 0xDFFF) return 0x10000 + ((code - 0xD800) << 10) + low - 0xDC00;
    parser->at = after;
    return code;
}

static uint8_t *put_utf8(uint8_t *out, int32_t code) {
    static const uint8_t FIRST_BITS[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (uint8_t)(FIRST_BITS[more] | code >> 6 * more);
    while (more--) *out++ = (uint8_t)(0x80 | (code >> 6 * more & 0x3F));
    return out;
}

static int take_string(JsonParser *parser, Json *value) {
    uint8_t *out = parser->at;
    value->text = out;
    while (parser->at < parser->end && *parser->at >= 0x20) {
        uint8_t byte = *parser->at++;
        if (byte == '"') {
            value->size = (uint32_t)(out - value->text);
            return 1;
        }
        int32_t code = byte == '\\' ? take_escape(parser) : 0;
        if (code < 0) return 0;
        if (byte == '\\') out = put_utf8(out, code);
        else *out++ = byte;
    }
    return 0;
}

static Json *innermost(JsonParser *parser) {
    return parser->open.count ? parser->values.items + parser->open.items[parser->open.count - 1] : NULL;
}

/* A whole scalar, or the bracket that opens an array or object. */
static int take_value(JsonParser *parser) {
    Json value = {.extent = 1, .type = JSON_WORD};
    int mark = accept_mark(parser, "\"[{");
    if (mark == '"') {
        value.type = JSON_STRING;
        if (!take_string(parser, &value)) return 0;
    } else if (mark) {
        value.type = mark == '[' ? JSON_ARRAY : JSON_OBJECT;
    } else if (!accept_word(parser, "true") && !accept_word(parser, "false") && !accept_word(parser, "null")) {
        value.type = JSON_NUMBER;
        value.text = parser->at;
        if (!accept_number(parser)) return 0;
        value.size = (uint32_t)(parser->at - value.text);
    }
    Json *holder = innermost(parser);
    if (json_is(holder, JSON_OBJECT) && holder->size % 2 == 0 && value.type != JSON_STRING) return 0;
    if (holder) holder->size++;
    parser->lacks_memory = (value.type >= JSON_ARRAY && !PUSH(parser->open, (uint32_t)parser->values.count)) ||
                           !PUSH(parser->values, value);
    return !parser->lacks_memory;
}

static int close_innermost(JsonParser *parser) {
    Json *holder = innermost(parser);
    holder->extent = (unsigned)(parser->values.count - parser->open.items[--parser->open.count]);
    if (holder->type == JSON_ARRAY || holder->size < 4) return 1;
    parser->keys.count = 0;
    for (const Json *key = holder + 1; key < holder + holder->extent; key += 1 + key[1].extent)
        if ((parser->lacks_memory = !PUSH(parser->keys, json_string(key)))) return 0;
    qsort(parser->keys.items, parser->keys.count, sizeof(Span), compare_spans);
    for (size_t i = 1; i < parser->keys.count; i++)
        parser->repeats_key |= !compare_spans(parser->keys.items + i - 1, parser->keys.items + i);
    return !parser->repeats_key;
}

static int take_document(JsonParser *parser) {
    int sound = take_value(parser);
    for (const Json *holder; sound && (holder = innermost(parser));) {
        int is_object = holder->type == JSON_OBJECT;
        if (is_object && holder->size % 2) sound = accept_mark(parser, ":") && take_value(parser);
        else if (accept_mark(parser, is_object ? "}" : "]")) sound = close_innermost(parser);
        else sound = (!holder->size || accept_mark(parser, ",")) && take_value(parser);
    }
    accept_mark(parser, "");
    return sound && parser->at == parser->end;
}

Json *parse_json(uint8_t *text, size_t size, packedfmt_error *error) {
    JsonParser parser = {.at = text, .end = text + size};
    int sound = is_utf8(text, size) && take_document(&parser);
    free(parser.open.items);
    free(parser.keys.items);
    if (sound) return parser.values.items;
    free(parser.values.items);
    if (parser.lacks_memory) no_memory(error);
    else if (parser.repeats_key) MALFORMED(error, "the object before byte %td repeats a key", parser.at - text);
    else MALFORMED(error, "it is not JSON in UTF-8, from byte %td on", parser.at - text);
    return NULL;
}

const Json *json_member(const Json *object, const char *key) {
    if (!json_is(object, JSON_OBJECT)) return NULL;
    for (const Json *own = object + 1; own < object + object->extent; own += 1 + own[1].extent)
        if (span_is(json_string(own), key)) return own + 1;
    return NULL;
}

Span json_string(const Json *value) {
    return json_is(value, JSON_STRING) ? (Span){value->text, value->size} : (Span){NULL, 0};
}

uint64_t json_count(const Json *value) {
    if (!json_is(value, JSON_NUMBER) || value->size > 16) return 0;
    uint64_t number = 0;
    for (uint32_t i = 0; i < value->size; i++) {
        if (value->text[i] < '0' || value->text[i] > '9') return 0;
        number = 10 * number + (uint64_t)(value->text[i] - '0');
    }
    return number >> 53 ? 0 : number;
}
