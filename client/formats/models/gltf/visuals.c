#include "client/formats/models/gltf/visuals.h"

#include <stdlib.h>

typedef ARRAY(size_t) node_stack;

/* Pushes the last index first. An index that is out of range is left out. */
static bool push_nodes(node_stack *stack, const json_t *indices, size_t count) {
    for (size_t i = json_array_size(indices); i-- > 0;) {
        double index = json_number_value(json_array_get(indices, i));
        if (index >= 0 && index < (double)count && !array_push(stack, (size_t)index))
            return false;
    }
    return true;
}

static const json_t *top_nodes(const json_t *document) {
    const json_t *scenes = json_object_get(document, "scenes");
    double index = json_number_value(json_object_get(document, "scene"));
    bool exists = index >= 0 && index < (double)json_array_size(scenes);
    return exists ? json_object_get(json_array_get(scenes, (size_t)index), "nodes") : NULL;
}

bool gltf_read_visuals(model *m, const json_t *document, model_visuals *visuals) {
    if (json_array_size(json_object_get(document, "meshes")) == 0)
        return true;
    const json_t *nodes = json_object_get(document, "nodes"), *top = top_nodes(document);
    size_t count = json_array_size(nodes);
    node_stack stack = {0};
    bool fits = push_nodes(&stack, top, count) &&
                (stack.count == 1 || array_push(&visuals->nodes, m->entries[0].frame.name));
    /* The bound matters only for a scene that lists a node twice. */
    while (fits && stack.count > 0 && visuals->nodes.count <= count) {
        size_t node = stack.items[--stack.count];
        fits = array_push(&visuals->nodes, m->entries[node + 1].frame.name) &&
               push_nodes(&stack, json_object_get(json_array_get(nodes, node), "children"), count);
    }
    free(stack.items);
    return fits || model_out_of_memory(m);
}
