#include "client/formats/models/gltf/node.h"

#include "core/base/utf8.h"

#include <stdio.h>
#include <string.h>

enum {
    NAME_SIZE = FTREE_NAME_MAX + 1,
    SUFFIX_SIZE = 48 /* two numbers, each after "_" */
};

/* Turns any text into a valid name of at most `room` bytes. The result may be empty. */
static void sanitise(const char *text, size_t size, size_t room, char name[NAME_SIZE]) {
    size_t used = 0;
    for (size_t at = strspn(text, "/"); at < size;) {
        uint32_t character = 0;
        size_t length = utf8_decode(text + at, &character);
        bool bad = utf8_printable_length(text + at) == 0;
        size_t written = bad ? 1 : length;
        if (used + written > room)
            break;
        memcpy(name + used, bad ? "_" : text + at, written);
        used += written;
        at += length ? length : 1;
    }
    name[used] = '\0';
}

static size_t room_for_name(const model *m, size_t suffix_length) {
    size_t taken = suffix_length + (m->prefix ? strlen(m->prefix) : 0);
    return taken < FTREE_NAME_MAX ? FTREE_NAME_MAX - taken : 1;
}

static void own_name(const json_t *nodes, size_t index, size_t room, char name[NAME_SIZE]) {
    const json_t *text = json_object_get(json_array_get(nodes, index), "name");
    sanitise(json_is_string(text) ? json_string_value(text) : "", json_string_length(text), room,
             name);
}

/* Sets `*slot` unless the name is taken. */
static bool claim(model *m, name_table *taken, const char *text, const char **slot) {
    const char *name = model_name(m, NULL, text);
    if (!name || name_table_find(taken, name) != MODEL_NONE)
        return name != NULL;
    *slot = name;
    return name_table_add(taken, name, 0) || model_out_of_memory(m);
}

static bool generate_name(model *m, name_table *taken, const json_t *nodes, size_t index,
                          const char **slot) {
    for (size_t attempt = 1; !*slot; attempt++) {
        char stem[NAME_SIZE], suffix[SUFFIX_SIZE], text[NAME_SIZE + SUFFIX_SIZE];
        if (attempt == 1)
            snprintf(suffix, sizeof suffix, "_%zu", index);
        else
            snprintf(suffix, sizeof suffix, "_%zu_%zu", index, attempt);
        own_name(nodes, index, room_for_name(m, strlen(suffix)), stem);
        snprintf(text, sizeof text, "%s%s", *stem ? stem : "node", suffix);
        if (!claim(m, taken, text, slot))
            return false;
    }
    return true;
}

/* The file's own names are claimed first, so that a generated name never displaces one. */
static bool assign(model *m, name_table *taken, const json_t *nodes, const char **names) {
    size_t count = json_array_size(nodes), repeats = 0, example = 0;
    for (size_t i = 0; i < count; i++) {
        char text[NAME_SIZE];
        own_name(nodes, i, room_for_name(m, 0), text);
        if (*text && !claim(m, taken, text, &names[i]))
            return false;
        if (*text && !names[i] && repeats++ == 0)
            example = i;
    }
    for (size_t i = 0; i < count; i++)
        if (!generate_name(m, taken, nodes, i, &names[i]))
            return false;
    if (repeats > 0)
        model_warn(m, NULL, "%zu %s a name that is taken; node %zu becomes \"%s\"", repeats,
                   repeats == 1 ? "node has" : "nodes have", example, names[example]);
    return true;
}

bool gltf_name_nodes(model *m, const char *root, const json_t *nodes, const char **names) {
    char text[NAME_SIZE];
    sanitise(root, strlen(root), room_for_name(m, 0), text);
    name_table taken = {0};
    bool named =
        claim(m, &taken, *text ? text : "scene", &names[0]) && assign(m, &taken, nodes, names + 1);
    name_table_clear(&taken);
    return named;
}
