#include "client/formats/models/export/cursor.h"

#include "client/formats/models/common/decode.h"

#include <limits.h>
#include <string.h>

static void advance(cursor *c, size_t length) {
    length += strspn(c->at + length, " \t\r\n");
    c->line += model_count_lines(c->at, length);
    c->at += length;
}

cursor cursor_start(model *m, const char *text) {
    cursor c = {m, text, text + strlen(text), 1};
    advance(&c, 0);
    return c;
}

bool cursor_take(cursor *c, char mark) {
    if (*c->at != mark)
        return false;
    advance(c, 1);
    return true;
}

bool cursor_expect(cursor *c, char mark) {
    return cursor_take(c, mark) || model_fail(c->model, NULL, "line %zu: bad JSON: '%c' expected%s",
                                              c->line, mark, *c->at ? "" : " near end of file");
}

json_t *cursor_value(cursor *c) {
    size_t left = (size_t)(c->end - c->at);
    json_error_t error;
    json_t *value = json_loadb(c->at, left < INT_MAX ? left : INT_MAX,
                               JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES |
                                   JSON_DECODE_INT_AS_REAL,
                               &error);
    size_t used = (size_t)error.position;
    if (value)
        advance(c, used);
    else
        model_fail(c->model, NULL, "line %zu: bad JSON: %s",
                   c->line + model_count_lines(c->at, used), error.text);
    return value;
}

json_t *cursor_key(cursor *c) {
    if (*c->at != '"') {
        cursor_expect(c, '"');
        return NULL;
    }
    json_t *key = cursor_value(c);
    if (key && cursor_expect(c, ':'))
        return key;
    json_decref(key);
    return NULL;
}
