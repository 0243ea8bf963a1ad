/* `attach`: hangs a tree under a parent, so that one of its frames gets a given pose. */
#include "core/base/error.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/path.h"
#include "core/tree/storage/transform.h"
#include "core/tree/write/set.h"

/* Returns `wanted` if it is the frame or above it, and otherwise the root of the frame's tree. */
static node_id climb(const ftree_tree *tree, node_id id, node_id wanted) {
    while (id != wanted && link_of(tree, id)->parent != NO_NODE)
        id = link_of(tree, id)->parent;
    return id;
}

static ftree_status find_root(const ftree_tree *tree, node_id id, node_id parent, const char *name,
                              node_id *root, ftree_error *error) {
    node_id named = NO_NODE;
    ftree_status status = name ? tree_require_frame(tree, name, "root", &named, error) : FTREE_OK;
    if (status != FTREE_OK)
        return status;
    *root = climb(tree, id, named);
    const tree_link *link = link_of(tree, *root);
    if (name && *root != named)
        return error_set(error, FTREE_INVALID, name_of(tree, named),
                         "the root '%s' is not above '%s'", name_of(tree, named),
                         name_of(tree, id));
    name = name_of(tree, *root);
    if (climb(tree, parent, *root) == *root)
        return error_set(error, FTREE_CYCLE, name,
                         "'%s' and '%s' are already both under '%s'; use 'root' to name the "
                         "ancestor of '%s' that should move",
                         name_of(tree, id), name_of(tree, parent), name, name_of(tree, id));
    if (link->kind != FTREE_ROOT && link->kind != FTREE_STATIC)
        return error_set(
            error, FTREE_CONFLICT, name,
            "'%s' is a moving frame, and only a root or a static frame can be attached", name);
    return FTREE_OK;
}

/* Turns the frame's pose in the parent into the root's. */
static ftree_status carry_to_root(const ftree_tree *tree, node_id id, node_id root,
                                  const ftree_lookup_options *lookup, ftree_transform *pose,
                                  ftree_error *error) {
    tree_reader reader;
    ftree_status status = reader_start(&reader, tree, &lookup, error);
    if (status != FTREE_OK || (status = path_refuse_fixed(lookup, error)) != FTREE_OK)
        return status;
    reader.interpolation = FTREE_LINEAR; /* as over the wire, where `attach` has no such option */
    path_answer frame_from_root;
    if (!path_evaluate_at(&reader, id, root, lookup->time, &frame_from_root))
        return reader_explain(&reader, id, root, error);
    *pose = transform_compose(pose, &frame_from_root.transform);
    if (!path_convert_form(&reader, root, false, pose) && reader.fault.status != FTREE_SHEARED)
        return reader_explain(&reader, id, root, error);
    return FTREE_OK;
}

ftree_status ftree_tree_attach(ftree_tree *tree, const char *frame, const char *parent,
                               const ftree_transform *parent_from_frame,
                               const ftree_attach_options *options, ftree_error *error) {
    ftree_attach_options chosen = options ? *options : (ftree_attach_options){0};
    ftree_frame link = {.parent = parent, .exact = true};
    node_id id, parent_id, root;
    ftree_status status = tree_require_frame(tree, frame, "frame", &id, error);
    if (status != FTREE_OK ||
        (status = tree_require_frame(tree, parent, "parent", &parent_id, error)) != FTREE_OK ||
        (status = transform_accept(parent_from_frame, false, name_of(tree, id), &link.transform,
                                   error)) != FTREE_OK ||
        (status = find_root(tree, id, parent_id, chosen.root, &root, error)) != FTREE_OK ||
        (status = carry_to_root(tree, id, root, chosen.lookup, &link.transform, error)) != FTREE_OK)
        return status;
    link.name = name_of(tree, root);
    return tree_set(tree, &link, 1, &(ftree_set_options){.edit = chosen.edit}, "attach", error);
}
