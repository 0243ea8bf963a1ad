#include "core/tree/storage/definition.h"

#include "core/base/error.h"
#include "core/tree/storage/mimics.h"
#include "core/tree/storage/transform.h"
#include "core/tree/storage/validate.h"

#include <float.h>
#include <math.h>

static ftree_status refuse(const char *frame, const char *reason, ftree_error *error) {
    return error_set(error, FTREE_INVALID, frame, "'%s' %s", frame, reason);
}

static ftree_status accept_joint(const ftree_joint *given, const char *frame, ftree_joint *joint,
                                 ftree_error *error) {
    *joint = (ftree_joint){.name = given->name ? name_trim(given->name) : NULL,
                           .type = given->type,
                           .has_lower = given->has_lower,
                           .has_upper = given->has_upper,
                           .lower = given->has_lower ? given->lower : 0,
                           .upper = given->has_upper ? given->upper : 0,
                           .axis = given->axis,
                           .mimic = given->mimic ? name_trim(given->mimic) : NULL,
                           .multiplier = given->mimic ? given->multiplier : 1,
                           .offset = given->mimic ? given->offset : 0};
    if (name_check(joint->name, "joint", error) != FTREE_OK ||
        (joint->mimic && name_check(joint->mimic, "mimicked joint", error) != FTREE_OK))
        return FTREE_INVALID;
    if (!ftree_joint_type_name(joint->type))
        return refuse(frame, "has a joint of an unknown type", error);
    if (!isfinite(joint->lower) || !isfinite(joint->upper) || !isfinite(joint->multiplier) ||
        !isfinite(joint->offset) || !ftree_vec3_is_finite(joint->axis))
        return refuse(frame, "has a NaN or an infinity in its joint", error);
    /* A unit axis is left bit for bit, so that an export reads back as the same definition. */
    if (!(fabs(ftree_vec3_dot(joint->axis, joint->axis) - 1) <= 8 * DBL_EPSILON) &&
        !ftree_vec3_normalize(joint->axis, &joint->axis))
        return refuse(frame, "has a joint whose axis is zero; give it a direction", error);
    return FTREE_OK;
}

static ftree_status accept_transform(const ftree_frame *frame, const char *name, tree_link *link,
                                     ftree_error *error) {
    if (link->rest == FTREE_REST_NONE) {
        link->transform = ftree_rigid(ftree_pose_identity());
        return FTREE_OK;
    }
    bool exact = frame->exact && frame->kind == FTREE_STATIC;
    if (transform_accept(&frame->transform, exact, name, &link->transform, error) != FTREE_OK)
        return FTREE_INVALID;
    if (frame->kind == FTREE_JOINT && link->transform.form != FTREE_FORM_POSE)
        return refuse(name, "is a joint, so its rest pose can have no scale or shear", error);
    if (frame->kind == FTREE_DYNAMIC && link->transform.form == FTREE_FORM_MATRIX)
        return refuse(name, "is dynamic, and only a static frame can have shear", error);
    return FTREE_OK;
}

ftree_status definition_to_link(ftree_tree *tree, const ftree_frame *frame, node_id *id,
                                tree_link *link, ftree_error *error) {
    *link = link_empty((uint8_t)frame->kind);
    link->imported = frame->imported;
    ftree_status status = tree_intern(tree, frame->name, "frame", id, error);
    if (status != FTREE_OK || (status = validate_frame(frame, error)) != FTREE_OK)
        return status;
    const char *name = name_of(tree, *id);
    if (!ftree_kind_name(frame->kind) || !ftree_rest_name(frame->rest))
        return refuse(name, "has an unknown kind", error);
    if (frame->kind == FTREE_ROOT)
        return frame->parent ? refuse(name, "is a root, so it can have no parent", error)
                             : FTREE_OK;
    if (!frame->parent)
        return refuse(name,
                      "needs a 'parent'; only a root has no parent, and a root has no transform",
                      error);

    link->rest = frame->kind == FTREE_STATIC  ? FTREE_REST_STATIC
                 : frame->kind == FTREE_JOINT ? FTREE_REST_POSE
                                              : (uint8_t)frame->rest;
    if ((status = tree_intern(tree, frame->parent, "parent", &link->parent, error)) != FTREE_OK ||
        (status = accept_transform(frame, name, link, error)) != FTREE_OK ||
        frame->kind == FTREE_STATIC)
        return status;

    ftree_joint joint;
    bool is_joint = frame->kind == FTREE_JOINT;
    if (is_joint && (status = accept_joint(&frame->joint, name, &joint, error)) != FTREE_OK)
        return status;
    link->motion = motion_create(is_joint ? &joint : NULL, link->parent, &tree->history_bytes);
    return link->motion ? FTREE_OK : error_no_memory(error);
}

static bool joints_equal(const ftree_joint *a, const ftree_joint *b) {
    return strcmp(a->name, b->name) == 0 && a->type == b->type && a->has_lower == b->has_lower &&
           a->has_upper == b->has_upper && a->lower == b->lower && a->upper == b->upper &&
           a->axis.x == b->axis.x && a->axis.y == b->axis.y && a->axis.z == b->axis.z &&
           strcmp(a->mimic ? a->mimic : "", b->mimic ? b->mimic : "") == 0 &&
           a->multiplier == b->multiplier && a->offset == b->offset;
}

bool definition_is_unchanged(const tree_link *present, const tree_link *wanted) {
    if (present->imported != wanted->imported)
        return false;
    if (present->kind != wanted->kind || wanted->kind == FTREE_ROOT)
        return present->kind == wanted->kind;
    if (wanted->rest == FTREE_REST_NONE)
        return link_rest(present) == FTREE_REST_NONE && present->parent == wanted->parent;
    /* Samples under another parent do not change the definition that a frame was given. */
    bool sampled = present->rest == FTREE_REST_POSE && present->motion->history.count > 0;
    node_id defined_parent = sampled ? present->motion->rest_parent : present->parent;
    return (sampled ? FTREE_REST_POSE : link_rest(present)) == wanted->rest &&
           defined_parent == wanted->parent &&
           transform_equal(&present->transform, &wanted->transform) &&
           (wanted->kind != FTREE_JOINT ||
            joints_equal(&present->motion->joint->definition, &wanted->motion->joint->definition));
}

bool definitions_equal(const tree_link *a, const tree_link *b) {
    return a->kind == b->kind && a->parent == b->parent && a->rest == b->rest &&
           a->imported == b->imported &&
           (a->rest == FTREE_REST_NONE || transform_equal(&a->transform, &b->transform)) &&
           (a->rest != FTREE_REST_POSE || a->kind != FTREE_DYNAMIC ||
            a->motion->rest_parent == b->motion->rest_parent) &&
           (a->kind != FTREE_JOINT ||
            joints_equal(&a->motion->joint->definition, &b->motion->joint->definition));
}

ftree_frame definition_of_link(const ftree_tree *tree, node_id id, const tree_link *link) {
    ftree_frame frame = {.name = name_of(tree, id),
                         .kind = link->kind,
                         .locked = link->locked,
                         .expires = link->expires,
                         .imported = link->imported};
    if (link->kind == FTREE_ROOT) {
        frame.transform = ftree_rigid(ftree_pose_identity());
        return frame;
    }
    frame.parent = name_of(tree, link->parent);
    frame.transform = link->transform;
    frame.exact = link->transform.form == FTREE_FORM_MATRIX;
    if (link->kind == FTREE_DYNAMIC)
        frame.rest = link->rest;
    if (link->kind == FTREE_JOINT)
        frame.joint = link->motion->joint->definition;
    return frame;
}

ftree_frame definition_of(const ftree_tree *tree, node_id id) {
    return definition_of_link(tree, id, link_of(tree, id));
}

/* ---- Restoring ---- */

ftree_status definition_restore(ftree_tree *tree, const ftree_frame *frame, const char *rest_parent,
                                bool keep_samples, node_id *id, ftree_error *error) {
    tree_link link;
    ftree_status status = definition_to_link(tree, frame, id, &link, error);
    if (status == FTREE_OK && rest_parent && link.motion)
        status = tree_intern(tree, rest_parent, "parent", &link.motion->rest_parent, error);
    if (status == FTREE_OK && link.kind == FTREE_JOINT &&
        !index_reserve(&tree->by_joint, (size_t)tree->by_joint.count + 1))
        status = error_no_memory(error);
    if (status == FTREE_OK) {
        tree_link *old = link_of(tree, *id);
        if (keep_samples && link.motion && old->motion && old->kind == link.kind) {
            tree_history empty = link.motion->history;
            link.motion->history = old->motion->history;
            old->motion->history = empty;
        }
        tree_swap_link(tree, *id, &link);
    }
    motion_destroy(link.motion);
    return status;
}

ftree_status definitions_verify(ftree_tree *tree, ftree_error *error) {
    uint64_t since = tree_new_mark(tree);
    for (node_id id = 0; id < tree->nodes.count; id++) {
        const tree_link *link = link_of(tree, id);
        if (link->parent == NO_NODE)
            continue;
        if (!is_frame(tree, link->parent))
            return refuse(name_of(tree, id), "has a parent that is missing", error);
        if (tree_find_loop(tree, id, since) != NO_NODE)
            return refuse(name_of(tree, id), "has ancestors that form a loop", error);
        if (link->kind == FTREE_JOINT &&
            tree_find_joint(tree, joint_of(tree, id)->definition.name, id) != NO_NODE)
            return refuse(name_of(tree, id), "shares its joint's name with another frame", error);
    }
    node_id unresolved = mimics_link(tree);
    if (unresolved != NO_NODE)
        return refuse(name_of(tree, unresolved),
                      "mimics a joint that is missing or is part of a loop of mimics", error);
    return FTREE_OK;
}
