/* Checks that the frames form a forest by their parents, and that the joints form one by mimicry.
 */
#include "client/formats/models/common/model.h"

#include <stdlib.h>

/* Fills `depths` with each item's distance from the top along `up`, in linear time. Returns an item
 * that is on a loop, or MODEL_NONE. */
static size_t measure_depths(const size_t *up, size_t count, size_t *depths) {
    const size_t unseen = SIZE_MAX, on_path = SIZE_MAX - 1;
    for (size_t i = 0; i < count; i++)
        depths[i] = up[i] == MODEL_NONE ? 0 : unseen;
    for (size_t i = 0; i < count; i++) {
        size_t known = i, steps = 0;
        for (; depths[known] == unseen; known = up[known], steps++)
            depths[known] = on_path;
        if (depths[known] == on_path)
            return known;
        for (size_t at = i; steps > 0; at = up[at], steps--)
            depths[at] = depths[known] + steps;
    }
    return MODEL_NONE;
}

static bool follow_parents(model *m, size_t *up, size_t *depths) {
    for (size_t i = 0; i < m->count; i++) {
        const char *parent = m->entries[i].frame.parent;
        up[i] = parent ? name_table_find(&m->index, parent) : MODEL_NONE;
        if (parent && up[i] == MODEL_NONE)
            return model_fail(m, m->entries[i].place, "its parent \"%s\" is not listed", parent);
    }
    size_t looped = measure_depths(up, m->count, depths);
    if (looped != MODEL_NONE)
        return model_fail(m, m->entries[looped].place,
                          "a loop: \"%s\" is its own ancestor, but frames must form a tree",
                          m->entries[looped].frame.name);
    for (size_t i = 0; i < m->count; i++)
        m->entries[i].depth = depths[i];
    return true;
}

static bool index_joints(model *m, name_table *joints) {
    for (size_t i = 0; i < m->count; i++) {
        const ftree_frame *frame = &m->entries[i].frame;
        if (frame->kind != FTREE_JOINT)
            continue;
        size_t first = name_table_find(joints, frame->joint.name);
        if (first != MODEL_NONE)
            return model_fail(m, m->entries[i].place, "the joint \"%s\" already moves \"%s\"",
                              frame->joint.name, m->entries[first].frame.name);
        if (!name_table_add(joints, frame->joint.name, i))
            return model_out_of_memory(m);
    }
    return true;
}

static bool follow_mimics(model *m, const name_table *joints, size_t *up, size_t *depths) {
    for (size_t i = 0; i < m->count; i++) {
        const ftree_frame *frame = &m->entries[i].frame;
        const char *leader = frame->kind == FTREE_JOINT ? frame->joint.mimic : NULL;
        up[i] = leader ? name_table_find(joints, leader) : MODEL_NONE;
        if (leader && up[i] == MODEL_NONE)
            return model_fail(m, m->entries[i].place,
                              "it mimics \"%s\", but there is no such joint", leader);
    }
    size_t looped = measure_depths(up, m->count, depths);
    if (looped != MODEL_NONE)
        return model_fail(m, m->entries[looped].place, "a loop: the joint \"%s\" mimics itself",
                          m->entries[looped].frame.joint.name);
    for (size_t i = 0; i < m->count; i++)
        m->entries[i].mimic_depth = depths[i];
    return true;
}

bool model_validate(model *m) {
    size_t *up = calloc(2 * m->count + 1, sizeof *up);
    if (!up)
        return model_out_of_memory(m);
    size_t *depths = up + m->count;
    name_table joints = {0};
    bool valid = follow_parents(m, up, depths) && index_joints(m, &joints) &&
                 follow_mimics(m, &joints, up, depths);
    name_table_clear(&joints);
    free(up);
    return valid;
}
