#include "client/formats/models/gltf/gltf.h"

#include "client/formats/models/common/decode.h"
#include "client/formats/models/common/transform.h"
#include "client/formats/models/gltf/animation.h"
#include "client/formats/models/gltf/node.h"
#include "client/formats/models/gltf/visuals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In the model, the root is entry 0 and node i is entry i + 1. */

static bool check_version(model *m, const json_t *document) {
    const json_t *asset = json_object_get(document, "asset");
    if (!json_is_object(asset))
        return model_fail(m, NULL,
                          "this JSON is neither glTF, which has \"asset\", nor a frametree export");
    const json_t *version = json_object_get(asset, "version");
    const char *text = json_is_string(version) ? json_string_value(version) : "unknown";
    if (strcmp(text, "2") == 0 || strncmp(text, "2.", 2) == 0 || json_number_value(version) == 2)
        return true;
    return model_fail(m, NULL, "the glTF version is %.40s, and only version 2 is read", text);
}

static bool add_node(model *m, json_t *node, size_t index, const char *name) {
    const char *own = json_string_value(json_object_get(node, "name"));
    json_fields v = {m, NULL, node};
    v.place = own ? model_printf(m, "node %zu (\"%.255s\")", index, own)
                  : model_printf(m, "node %zu", index);
    if (!v.place)
        return false;
    if (!json_is_object(node))
        return model_fail(m, v.place, "it must be an object");
    ftree_frame frame = {.name = name, .kind = FTREE_STATIC};
    if (!gltf_read_transform(&v, &frame.transform))
        return false;
    /* A program computed the matrix, so a scale such as 1.0005 is intended and must be kept. */
    frame.exact = frame.transform.form == FTREE_FORM_MATRIX;
    return model_add(m, v.place, &frame);
}

static bool add_nodes(model *m, const json_t *nodes, const char *root) {
    size_t count = json_array_size(nodes);
    const char **names = calloc(count + 1, sizeof *names);
    if (!names)
        return model_out_of_memory(m);
    bool added = gltf_name_nodes(m, root, nodes, names) &&
                 model_add(m, NULL, &(ftree_frame){.name = names[0], .kind = FTREE_ROOT});
    for (size_t i = 0; added && i < count; i++)
        added = add_node(m, json_array_get(nodes, i), i, names[i + 1]);
    free(names);
    return added;
}

static bool link_children(model *m, const json_t *nodes, size_t index) {
    const model_entry *parent = &m->entries[index + 1];
    const json_t *children =
        fields_get(&(json_fields){.object = json_array_get(nodes, index)}, "children");
    size_t count = json_array_size(nodes);
    if (children && !json_is_array(children))
        return model_fail(m, parent->place, "\"children\" must be an array");
    for (size_t i = 0; i < json_array_size(children); i++) {
        const json_t *item = json_array_get(children, i);
        double number = json_is_number(item) ? json_number_value(item) : -1;
        if (number < 0 || number >= (double)count || number != floor(number))
            return model_fail(m, parent->place,
                              "each of its children must be a node's index, from 0 to %zu",
                              count - 1);
        model_entry *child = &m->entries[(size_t)number + 1];
        if (child->frame.parent && child->frame.parent != parent->frame.name)
            return model_fail(m, child->place, "it has two parents, \"%s\" and \"%s\"",
                              child->frame.parent, parent->frame.name);
        child->frame.parent = parent->frame.name;
    }
    return true;
}

/* Returns the file's name without its folder and its extension. */
static const char *file_stem(model *m, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return model_printf(m, "%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                        name);
}

static bool read_document(model *m, json_t *document, const model_file *file) {
    if (!check_version(m, document))
        return false;
    const json_t *nodes = fields_get(&(json_fields){.object = document}, "nodes");
    if (nodes && !json_is_array(nodes))
        return model_fail(m, NULL, "\"nodes\" must be an array");
    if (json_array_size(nodes) == 0)
        model_warn(m, NULL, "it has no nodes");
    const char *root = file_stem(m, file->path ? file->path : "");
    if (!root || !add_nodes(m, nodes, root))
        return false;
    for (size_t i = 0; i < json_array_size(nodes); i++)
        if (!link_children(m, nodes, i))
            return false;
    for (size_t i = 1; i < m->count; i++) {
        ftree_frame *frame = &m->entries[i].frame;
        if (frame->parent)
            continue;
        frame->parent = m->entries[0].frame.name;
        if (file->z_up)
            frame->transform = model_turn_z_up(frame->transform);
    }
    gltf_handle_rounding(m, file->snap);
    return true;
}

bool gltf_recognise(const model_file *file) {
    return model_first_character(file->text) == '{';
}

bool gltf_read_with_chunk(model *m, const model_file *file, byte_range glb_chunk) {
    json_error_t error;
    json_t *document = json_loads(file->text, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &error);
    if (!document)
        return model_fail(m, NULL, "line %d: bad JSON: %s", error.line, error.text);
    m->animation_count = json_array_size(json_object_get(document, "animations"));
    gltf_buffers buffers = {m, document, file->path, glb_chunk, NULL};
    bool read = read_document(m, document, file) && model_validate(m) &&
                (!file->animation || gltf_read_animation(&buffers, file)) &&
                (!file->visuals || gltf_read_visuals(m, document, file->visuals));
    gltf_buffers_close(&buffers);
    json_decref(document);
    return read;
}

bool gltf_read(model *m, const model_file *file) {
    return gltf_read_with_chunk(m, file, (byte_range){0});
}
