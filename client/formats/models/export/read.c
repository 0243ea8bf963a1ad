#include "client/formats/models/export/cursor.h"
#include "client/formats/models/export/entry.h"
#include "client/formats/models/export/export.h"

#include <string.h>

static bool is_text(const json_t *value, const char *text) {
    return json_is_string(value) && strcmp(json_string_value(value), text) == 0;
}

bool export_recognise(const model_file *file) {
    model ignored = {0};
    cursor c = cursor_start(&ignored, file->text);
    for (bool more = cursor_take(&c, '{'); more;) {
        json_t *key = cursor_key(&c);
        bool ours = is_text(key, "format") || is_text(key, "frames");
        /* An export has no other key that could come first. */
        json_t *value = is_text(key, "version") ? cursor_value(&c) : NULL;
        more = value && cursor_take(&c, ',');
        json_decref(value);
        json_decref(key);
        if (ours)
            return true;
    }
    return false;
}

static bool read_frames(cursor *c) {
    if (!cursor_expect(c, '['))
        return false;
    if (cursor_take(c, ']'))
        return true;
    do {
        size_t line = c->line;
        json_t *entry = cursor_value(c);
        bool read = entry && export_read_entry(c->model, entry, line);
        json_decref(entry);
        if (!read)
            return false;
    } while (cursor_take(c, ','));
    return cursor_expect(c, *c->at == '{' ? ',' : ']');
}

static bool read_format(cursor *c) {
    json_t *value = cursor_value(c);
    bool ours = is_text(value, EXPORT_FORMAT);
    if (value && !ours)
        model_fail(c->model, NULL, "this is not an export: its \"format\" is not \"%s\"",
                   EXPORT_FORMAT);
    json_decref(value);
    return ours;
}

static bool read_version(cursor *c) {
    json_t *value = cursor_value(c);
    if (!value)
        return false;
    double version = json_number_value(value);
    json_decref(value);
    if (version > EXPORT_VERSION)
        return model_fail(c->model, NULL,
                          "this export has version %g and needs a newer frametree; this one reads "
                          "up to version %d",
                          version, EXPORT_VERSION);
    return version == EXPORT_VERSION ||
           model_fail(c->model, NULL, "\"version\" must be the number %d", EXPORT_VERSION);
}

static const struct member {
    const char *key;
    bool (*read)(cursor *c);
} members[] = {{"format", read_format}, {"version", read_version}, {"frames", read_frames}};

enum {
    MEMBER_COUNT = sizeof members / sizeof *members
};

static bool read_member(cursor *c, bool seen[MEMBER_COUNT]) {
    size_t line = c->line, i = 0;
    json_t *key = cursor_key(c);
    if (!key)
        return false;
    while (i < MEMBER_COUNT && !is_text(key, members[i].key))
        i++;
    bool fresh = i < MEMBER_COUNT && !seen[i];
    if (fresh)
        seen[i] = true;
    else
        model_fail(c->model, NULL, "line %zu: %s key \"%.200s\"", line,
                   i < MEMBER_COUNT ? "duplicate" : "unknown", json_string_value(key));
    json_decref(key);
    return fresh && members[i].read(c);
}

bool export_read(model *m, const model_file *file) {
    cursor c = cursor_start(m, file->text);
    bool seen[MEMBER_COUNT] = {false};
    if (!cursor_expect(&c, '{'))
        return false;
    do {
        if (!read_member(&c, seen))
            return false;
    } while (cursor_take(&c, ','));
    if (!cursor_expect(&c, *c.at == '"' ? ',' : '}'))
        return false;
    if (*c.at)
        return model_fail(m, NULL, "line %zu: there is more text after the export", c.line);
    for (size_t i = 0; i < MEMBER_COUNT; i++)
        if (!seen[i])
            return model_fail(m, NULL,
                              "\"%s\" is missing; an export is {\"format\": \"%s\", \"version\": "
                              "%d, \"frames\": [...]}",
                              members[i].key, EXPORT_FORMAT, EXPORT_VERSION);
    return model_validate(m);
}
