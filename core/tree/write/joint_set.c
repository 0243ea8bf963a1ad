#include "core/tree/write/joint_set.h"

#include "core/base/error.h"
#include "core/tree/write/set_joints_fast.h"

#include <stdlib.h>

struct ftree_joint_set {
    joint_write_fn *write;
    void *owner;
    const char **names;
    size_t count;

    ftree_tree *tree; /* the owner, if that is a tree */
    bool resolved;    /* `batch` has every joint's frame, for this version of the shape */
    uint64_t shape_version;
    joint_batch batch;
    ftree_position positions[];
};

static void resolve(ftree_joint_set *set) {
    set->shape_version = set->tree->shape_version;
    set->resolved = set->count <= MAX_SHARING;
    for (size_t i = 0; set->resolved && i < set->count; i++)
        set->resolved =
            (set->batch.ids[i] = tree_find_joint(set->tree, set->names[i], NO_NODE)) != NO_NODE;
}

static bool write_fast(ftree_joint_set *set, const double *positions,
                       const ftree_write_options *options) {
    if (!set->resolved || set->shape_version != set->tree->shape_version)
        resolve(set);
    if (!set->resolved || set->count == 0)
        return false;
    set->batch.count = set->count;
    memcpy(set->batch.positions, positions, set->count * sizeof *positions);
    return staging_begin(set->tree, options, NULL) == FTREE_OK &&
           set_joints_fast(set->tree, &set->batch, options, NULL);
}

ftree_status ftree_joint_set_write(ftree_joint_set *set, const double *positions,
                                   const ftree_write_options *options, ftree_error *error) {
    if (set->tree && write_fast(set, positions, options))
        return error_none(error);
    for (size_t i = 0; i < set->count; i++)
        set->positions[i] = (ftree_position){set->names[i], positions[i]};
    return set->write(set->owner, set->positions, set->count, options, error);
}

ftree_status joint_set_create(const char *const *joints, size_t count, joint_write_fn *write,
                              void *owner, ftree_joint_set **set, ftree_error *error) {
    ftree_joint_set *made =
        count <= UINT32_MAX ? calloc(1, sizeof *made + count * sizeof(ftree_position)) : NULL;
    *set = NULL;
    if (!made)
        return error_no_memory(error);
    made->write = write;
    made->owner = owner;
    made->count = count;
    ftree_status status = name_list_copy(joints, count, "joint", &made->names, error);
    if (status != FTREE_OK) {
        free(made);
        return status;
    }
    *set = made;
    return error_none(error);
}

static ftree_status write_tree(void *tree, const ftree_position *positions, size_t count,
                               const ftree_write_options *options, ftree_error *error) {
    return ftree_tree_set_joints(tree, positions, count, options, error);
}

ftree_status ftree_tree_prepare_joints(ftree_tree *tree, const char *const *joints, size_t count,
                                       ftree_joint_set **set, ftree_error *error) {
    ftree_status status = joint_set_create(joints, count, write_tree, tree, set, error);
    if (status == FTREE_OK)
        (*set)->tree = tree;
    return status;
}

void ftree_joint_set_destroy(ftree_joint_set *set) {
    if (set)
        free(set->names);
    free(set);
}
