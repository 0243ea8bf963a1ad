/* `set_joints`: positions of joints, and of the joints that mimic them. */
#include "core/base/error.h"
#include "core/tree/storage/mimics.h"
#include "core/tree/write/guard.h"
#include "core/tree/write/set_joints_fast.h"
#include "core/tree/write/staging.h"

#include <math.h>

typedef struct joint_call {
    ftree_tree *tree;
    uint64_t staged; /* the mark of the joints that have a position */
    ftree_time stamp;
    bool unstamped;
    ftree_error *error;
} joint_call;

static ftree_status stage(joint_call *call, node_id id, double position) {
    tree_staging *staging = call->tree->staging;
    const char *name = joint_of(call->tree, id)->definition.name;
    if (!guard_allows(call->tree, id))
        return guard_refuse(call->tree, id, call->error);
    if (node_at(call->tree, id)->mark == call->staged)
        return error_set(call->error, FTREE_INVALID, NULL,
                         "the joint '%s' is named twice; give it one position", name);
    if (!isfinite(position))
        return error_set(call->error, FTREE_INVALID, NULL,
                         "the position of the joint '%s' is not a finite number", name);
    node_at(call->tree, id)->mark = call->staged;
    staged_run run = {.id = id,
                      .first = (uint32_t)staging->samples.count,
                      .count = 1,
                      .any_unstamped = call->unstamped,
                      .newest_unstamped = call->unstamped};
    history_sample sample = {
        .stamp = call->stamp, .parent = link_of(call->tree, id)->parent, .position = position};
    bool staged = array_push(&staging->runs, run) && array_push(&staging->samples, sample);
    if (!staged)
        return error_no_memory(call->error);
    staging_classify(call->tree, &staging->runs.items[staging->runs.count - 1]);
    return FTREE_OK;
}

/* Stages the mimics. The list grows while it is read, so chains of any length are followed. */
static ftree_status stage_followers(joint_call *call) {
    ftree_tree *tree = call->tree;
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < tree->staging->runs.count && status == FTREE_OK; i++) {
        double position = tree->staging->samples.items[i].position;
        for (node_id id = joint_of(tree, tree->staging->runs.items[i].id)->first_follower;
             id != NO_NODE && status == FTREE_OK; id = joint_of(tree, id)->next_follower)
            if (node_at(tree, id)->mark != call->staged)
                status = stage(call, id, mimic_position(joint_of(tree, id), position));
    }
    return status;
}

ftree_status tree_set_joints(ftree_tree *tree, const ftree_position *positions, size_t count,
                             const ftree_write_options *options, const tree_writer *writer,
                             ftree_error *error) {
    if (staging_begin(tree, options, error) != FTREE_OK)
        return FTREE_INVALID;
    if (set_joints_fast_by_name(tree, positions, count, options, writer))
        return error_none(error);
    joint_call call = {tree, tree_new_mark(tree), 0, !(options && options->has_stamp), error};
    ftree_status status = staging_default_stamp(tree, options, &call.stamp, error);
    for (size_t i = 0; i < count && status == FTREE_OK; i++) {
        tree_yield(tree);
        const char *name = positions[i].joint;
        node_id id = name ? tree_find_joint(tree, name_trim(name), NO_NODE) : NO_NODE;
        status = id == NO_NODE ? tree_unknown_joint(tree, name, error)
                               : stage(&call, id, positions[i].position);
    }
    if (status != FTREE_OK || (status = stage_followers(&call)) != FTREE_OK ||
        (status = staging_prepare(tree, error)) != FTREE_OK)
        return status;
    staging_commit(tree, writer);
    return error_none(error);
}

ftree_status ftree_tree_set_joints(ftree_tree *tree, const ftree_position *positions, size_t count,
                                   const ftree_write_options *options, ftree_error *error) {
    return tree_set_joints(tree, positions, count, options, NULL, error);
}
