/* `update`: changes only the given parts of existing frames. */
#include "core/base/error.h"
#include "core/tree/storage/definition.h"
#include "core/tree/storage/transform.h"
#include "core/tree/write/set.h"

#include <stdlib.h>

static ftree_status change_transform(const ftree_update *update, ftree_frame *frame,
                                     ftree_error *error) {
    ftree_transform *transform = &frame->transform;
    if (transform->form != FTREE_FORM_MATRIX) {
        ftree_trs old = transform_trs(transform);
        transform_set_trs(transform,
                          (ftree_trs){update->translation ? *update->translation : old.translation,
                                      update->rotation ? *update->rotation : old.rotation,
                                      update->scale ? *update->scale : old.scale});
        return FTREE_OK;
    }
    if (update->rotation || update->scale)
        return error_set(error, FTREE_SHEARED, frame->name,
                         "'%s' is stored as a matrix, which has no separate rotation or scale; "
                         "redefine it with 'set'",
                         frame->name);
    if (update->translation)
        transform->matrix = ftree_affine_with_translation(transform->matrix, *update->translation);
    return FTREE_OK;
}

static ftree_status complete(const ftree_tree *tree, const ftree_update *update, ftree_frame *frame,
                             ftree_error *error) {
    node_id id, parent;
    ftree_status status = tree_require_frame(tree, update->frame, "frame", &id, error);
    if (status != FTREE_OK ||
        (update->parent &&
         (status = tree_require_frame(tree, update->parent, "parent", &parent, error)) != FTREE_OK))
        return status;
    *frame = definition_of(tree, id);
    if (link_rest(link_of(tree, id)) == FTREE_REST_NONE || frame->expires)
        return error_set(error, FTREE_CONFLICT, frame->name, "'%s' %s; define it with 'set'",
                         frame->name,
                         frame->expires ? "expires" : "has no pose in its definition to change");
    frame->imported = false;
    if (update->parent)
        frame->parent = update->parent;
    return change_transform(update, frame, error);
}

ftree_status ftree_tree_update(ftree_tree *tree, const ftree_update *updates, size_t count,
                               const ftree_edit_options *options, ftree_error *error) {
    ftree_frame *frames = calloc(count + 1, sizeof *frames);
    if (!frames)
        return error_no_memory(error);
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < count && status == FTREE_OK; i++) {
        tree_yield(tree);
        status = complete(tree, &updates[i], &frames[i], error);
    }
    if (status == FTREE_OK)
        status =
            tree_set(tree, frames, count,
                     &(ftree_set_options){.keep_samples = true, .edit = options}, "update", error);
    free(frames);
    return status;
}
