#include "core/tree/write/set_joints_fast.h"

#include "core/tree/storage/mimics.h"
#include "core/tree/write/guard.h"

/* Returns false if a joint is named twice, or the mimics do not fit in the batch. */
static inline bool add_mimics(ftree_tree *tree, joint_batch *batch) {
    uint64_t listed = tree_new_mark(tree);
    bool has_mimics = false;
    for (size_t i = 0; i < batch->count; i++) {
        tree_node *node = node_at(tree, batch->ids[i]);
        if (node->mark == listed || node->held)
            return false;
        node->mark = listed;
        has_mimics |= node->link.motion->joint->first_follower != NO_NODE;
    }
    for (size_t i = 0; has_mimics && i < batch->count; i++) {
        for (node_id id = joint_of(tree, batch->ids[i])->first_follower; id != NO_NODE;
             id = joint_of(tree, id)->next_follower) {
            if (node_at(tree, id)->mark == listed)
                continue;
            if (batch->count == MAX_SHARING || node_at(tree, id)->held)
                return false;
            batch->ids[batch->count] = id;
            batch->positions[batch->count++] =
                mimic_position(joint_of(tree, id), batch->positions[i]);
        }
    }
    return true;
}

static inline bool continues(const tree_motion *motion, ftree_time stamp, ftree_time horizon,
                             bool stamp_given) {
    const tree_history *history = &motion->history;
    return history->count > 0 && stamp > history->newest && horizon <= history->newest &&
           !motion->restored && !motion->jump.before && (stamp_given || !motion->stamp_given);
}

bool set_joints_fast(ftree_tree *tree, joint_batch *batch, const ftree_write_options *options,
                     const tree_writer *writer) {
    ftree_time stamp, now = tree->staging->now;
    if (batch->count == 0 || tree->staging->restored ||
        staging_default_stamp(tree, options, &stamp, NULL) != FTREE_OK || !add_mimics(tree, batch))
        return false;
    for (size_t i = 0; tree->guard && i < batch->count; i++)
        if (!guard_allows(tree, batch->ids[i]))
            return false;
    ftree_time horizon = instant_before(stamp, tree->history_length);
    bool stamp_given = options && options->has_stamp;
    tree_history *histories[MAX_SHARING];
    for (size_t i = 0; i < batch->count; i++) {
        tree_motion *motion = link_of(tree, batch->ids[i])->motion;
        if (!continues(motion, stamp, horizon, stamp_given) || !isfinite(batch->positions[i]))
            return false;
        histories[i] = &motion->history;
    }
    size_t limit = tree->options.max_history_bytes;
    if (!shared_ring_prepare(histories, batch->count, horizon,
                             tree->history_bytes < limit ? limit - tree->history_bytes : 0))
        return false;

    shared_ring_append(histories, batch->positions, batch->count, stamp, horizon);
    for (size_t i = 0; i < batch->count; i++) {
        tree_motion *motion = link_of(tree, batch->ids[i])->motion;
        motion->stamp_given = stamp_given;
        motion->arrival = motion->refreshed = now;
        if (writer)
            motion_record_arrival(motion, writer, now);
    }
    for (size_t i = 0; tree->observer && i < batch->count; i++)
        tree_notify(tree, batch->ids[i], CHANGE_SAMPLES, stamp);
    return true;
}

/* A robot names its joints in the same order each time, so the joint that had this place in the
 * last call is tried before the hash table. */
static inline node_id find_joint(const ftree_tree *tree, const char *name, node_id expected) {
    if (expected < tree->nodes.count && link_of(tree, expected)->kind == FTREE_JOINT &&
        strcmp(joint_of(tree, expected)->names, name) == 0)
        return expected;
    return tree_find_joint(tree, name_trim(name), NO_NODE);
}

bool set_joints_fast_by_name(ftree_tree *tree, const ftree_position *positions, size_t count,
                             const ftree_write_options *options, const tree_writer *writer) {
    joint_batch batch;
    node_id *last = tree->staging->last_joints;
    if (count > MAX_SHARING)
        return false;
    batch.count = count;
    for (size_t i = 0; i < count; i++) {
        if (!positions[i].joint ||
            (last[i] = find_joint(tree, positions[i].joint, last[i])) == NO_NODE)
            return false;
        batch.ids[i] = last[i];
        batch.positions[i] = positions[i].position;
    }
    return set_joints_fast(tree, &batch, options, writer);
}
