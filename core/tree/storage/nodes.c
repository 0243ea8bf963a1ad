#include "core/tree/storage/nodes.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/base/suggest.h"

#include <stdio.h>
#include <stdlib.h>

/* ---- Names ---- */

node_id tree_find_joint(const ftree_tree *tree, const char *name, node_id except) {
    index_probe probe = index_start(tree_hash(tree, name));
    for (node_id id; (id = index_next(&tree->by_joint, &probe)) != NO_NODE;)
        if (id != except && strcmp(joint_of(tree, id)->definition.name, name) == 0)
            return id;
    return NO_NODE;
}

static ftree_status report_unknown(ftree_status status, const char *noun,
                                   const name_suggestion *guess, ftree_error *error) {
    if (!guess->best)
        return error_set(error, status, guess->wanted, "there is no %s '%s'", noun, guess->wanted);
    return error_set(error, status, guess->wanted, "there is no %s '%s'; did you mean '%s'?", noun,
                     guess->wanted, guess->best);
}

ftree_status tree_unknown_frame(const ftree_tree *tree, const char *name, const char *role,
                                bool suggest, ftree_error *error) {
    if (name_check(name ? name_trim(name) : NULL, role, error) != FTREE_OK || !name)
        return FTREE_INVALID;
    name_suggestion guess = suggestion_start(name_trim(name));
    for (node_id id = 0; suggest && error && id < tree->nodes.count; id++)
        if (is_frame(tree, id) && !suggestion_consider(&guess, name_of(tree, id)))
            break;
    return report_unknown(FTREE_UNKNOWN_FRAME, "frame", &guess, error);
}

ftree_status tree_unknown_joint(const ftree_tree *tree, const char *name, ftree_error *error) {
    if (name_check(name ? name_trim(name) : NULL, "joint", error) != FTREE_OK || !name)
        return FTREE_INVALID;
    name_suggestion guess = suggestion_start(name_trim(name));
    for (uint32_t slot = 0; slot < tree->by_joint.capacity; slot++) {
        node_id id = tree->by_joint.slots[slot].value;
        if (id != NO_NODE && !suggestion_consider(&guess, joint_of(tree, id)->definition.name))
            break;
    }
    node_id frame = tree_find_frame(tree, guess.wanted);
    if (frame != NO_NODE && link_of(tree, frame)->kind == FTREE_JOINT)
        guess.best = joint_of(tree, frame)->definition.name;
    return report_unknown(FTREE_UNKNOWN_JOINT, "joint", &guess, error);
}

static ftree_status add_tombstone(ftree_tree *tree, const char *name, node_id *id,
                                  ftree_error *error) {
    char *copy = strdup(name);
    if (!copy || !index_reserve(&tree->by_name, (size_t)tree->by_name.count + 1) ||
        !array_reserve(&tree->nodes, tree->nodes.count + 1)) {
        free(copy);
        return error_no_memory(error);
    }
    if (tree->first_free == NO_NODE) {
        *id = (node_id)tree->nodes.count++;
    } else {
        *id = tree->first_free;
        tree->first_free = node_at(tree, *id)->next_sibling;
    }
    *node_at(tree, *id) = (tree_node){.name = copy,
                                      .link = link_empty(KIND_TOMBSTONE),
                                      .first_child = NO_NODE,
                                      .hash = tree_hash(tree, name)};
    index_insert(&tree->by_name, node_at(tree, *id)->hash, *id);
    return FTREE_OK;
}

ftree_status tree_intern(ftree_tree *tree, const char *name, const char *role, node_id *id,
                         ftree_error *error) {
    tree_yield(tree);
    name = name ? name_trim(name) : "";
    if ((*id = tree_find_node(tree, name)) != NO_NODE)
        return FTREE_OK;
    return name_check(name, role, error) == FTREE_OK ? add_tombstone(tree, name, id, error)
                                                     : FTREE_INVALID;
}

ftree_status tree_intern_removed(ftree_tree *tree, const char *name, node_id *id,
                                 ftree_error *error) {
    char marked[FTREE_NAME_MAX + 2];
    if (name_check(name_trim(name), "parent", error) != FTREE_OK)
        return FTREE_INVALID;
    snprintf(marked, sizeof marked, "/%s", name_trim(name));
    *id = tree_find_node(tree, marked);
    return *id != NO_NODE ? FTREE_OK : add_tombstone(tree, marked, id, error);
}

/* ---- Structure ---- */

static void detach(ftree_tree *tree, node_id id) {
    tree_node *node = node_at(tree, id);
    tree->frame_count -= node->link.kind != KIND_TOMBSTONE;
    if (node->link.kind == FTREE_JOINT)
        index_remove(&tree->by_joint, joint_of(tree, id)->hash, id);
    if (node->link.parent == NO_NODE)
        return;
    if (node->previous_sibling == NO_NODE)
        node_at(tree, node->link.parent)->first_child = node->next_sibling;
    else
        node_at(tree, node->previous_sibling)->next_sibling = node->next_sibling;
    if (node->next_sibling != NO_NODE)
        node_at(tree, node->next_sibling)->previous_sibling = node->previous_sibling;
}

static void attach(ftree_tree *tree, node_id id) {
    tree_node *node = node_at(tree, id);
    tree->frame_count += node->link.kind != KIND_TOMBSTONE;
    tree->has_parent_changes |= motion_changes_parent(node->link.motion);
    if (node->link.kind == FTREE_JOINT) {
        tree_joint *joint = joint_of(tree, id);
        ftree_vec3 axis = joint->definition.axis;
        joint->half_turn = node->link.transform.pose;
        joint->half_turn.rotation =
            ftree_quat_mul(joint->half_turn.rotation, (ftree_quat){axis.x, axis.y, axis.z, 0});
        joint->hash = tree_hash(tree, joint->definition.name);
        index_insert(&tree->by_joint, joint->hash, id);
    }
    if (node->link.parent == NO_NODE)
        return;
    tree_node *parent = node_at(tree, node->link.parent);
    node->previous_sibling = NO_NODE;
    node->next_sibling = parent->first_child;
    if (parent->first_child != NO_NODE)
        node_at(tree, parent->first_child)->previous_sibling = id;
    parent->first_child = id;
}

void tree_swap_link(ftree_tree *tree, node_id id, tree_link *link) {
    ASSERT(name_of(tree, id) != NULL);
    ASSERT((link->parent == NO_NODE) == (link->kind == FTREE_ROOT || link->kind == KIND_TOMBSTONE));
    ASSERT((link->kind == FTREE_JOINT) == (link->motion && link->motion->joint));
    tree_yield(tree);
    yield_mark(tree, id);
    detach(tree, id);
    tree_link old = *link_of(tree, id);
    *link_of(tree, id) = *link;
    *link = old;
    tree->shape_version++;
    if (old.kind == FTREE_JOINT || link_of(tree, id)->kind == FTREE_JOINT)
        tree->mimics_are_stale = tree->yield.changes_joints = true;
    if (old.parent != NO_NODE && old.parent != link_of(tree, id)->parent &&
        link_of(tree, id)->motion)
        node_at(tree, old.parent)->is_past_parent = true;
    attach(tree, id);
}

node_id tree_walk_next(const ftree_tree *tree, node_id top, node_id id) {
    node_id child = node_at(tree, id)->first_child;
    return child != NO_NODE ? child : tree_walk_past(tree, top, id);
}

node_id tree_walk_past(const ftree_tree *tree, node_id top, node_id id) {
    for (; id != top; id = link_of(tree, id)->parent)
        if (node_at(tree, id)->next_sibling != NO_NODE)
            return node_at(tree, id)->next_sibling;
    return NO_NODE;
}

node_id tree_find_loop(ftree_tree *tree, node_id id, uint64_t since) {
    uint64_t climb = tree_new_mark(tree);
    for (; id != NO_NODE && node_at(tree, id)->mark <= since; id = link_of(tree, id)->parent) {
        tree_yield(tree);
        node_at(tree, id)->mark = climb;
    }
    return id != NO_NODE && node_at(tree, id)->mark == climb ? id : NO_NODE;
}

/* ---- Tombstones ---- */

static void mark_used(void *tree, node_id id) {
    if (id != NO_NODE)
        node_at(tree, id)->mark = ((ftree_tree *)tree)->last_mark;
}

static void mark_past_parents(ftree_tree *tree, const tree_motion *motion) {
    motion_visit_parents(motion, mark_used, tree);
    mark_used(tree, motion->rest_parent);
    mark_used(tree, motion->overruled.parent);
    mark_used(tree, motion->health.last_parent);
    mark_used(tree, motion->health.other_parent);
}

void tree_collect_tombstones(ftree_tree *tree) {
    ASSERT(tree->undo_log.count == 0 && tree->frame_count <= tree->by_name.count);
    size_t tombstones = tree->by_name.count - tree->frame_count;
    if (tombstones <= tree->tombstones_kept + 1024 + tree->nodes.count / 4)
        return;
    uint64_t wanted = tree_new_mark(tree);
    for (node_id id = 0; id < tree->nodes.count; id++) {
        tree_yield(tree);
        if (link_of(tree, id)->motion)
            mark_past_parents(tree, link_of(tree, id)->motion);
    }
    for (node_id id = (node_id)tree->nodes.count; id-- > 0;) {
        tree_yield(tree);
        tree_node *node = node_at(tree, id);
        if (!node->name || is_frame(tree, id) || node->mark == wanted ||
            node->first_child != NO_NODE)
            continue;
        index_remove(&tree->by_name, node->hash, id);
        free(node->name);
        node->name = NULL;
        node->next_sibling = tree->first_free;
        tree->first_free = id;
    }
    tree->tombstones_kept = tree->by_name.count - tree->frame_count;
}
