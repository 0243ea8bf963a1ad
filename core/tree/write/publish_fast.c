#include "core/tree/write/publish_fast.h"

#include "core/tree/storage/transform.h"
#include "core/tree/storage/validate.h"
#include "core/tree/write/guard.h"

enum {
    MAX_APPENDED = 64
};

typedef struct planned_append {
    ftree_time stamp, horizon;
    node_id id;
    bool stamp_given;
} planned_append;

static inline bool is_streaming(const tree_node *node) {
    const tree_motion *motion = node->link.motion;
    return node->link.kind == FTREE_DYNAMIC && node->link.rest != FTREE_REST_STATIC &&
           !node->held && motion->history.count > 0 && !motion->restored &&
           !motion_changes_parent(motion) && !motion->jump.before &&
           motion->overruled.until <= motion->history.newest;
}

static inline bool is_plain_pose(const ftree_transform *transform) {
    return transform->form == FTREE_FORM_POSE && rotation_is_unit(transform->pose.rotation) &&
           ftree_vec3_is_finite(transform->pose.translation);
}

static inline bool plan_append(ftree_tree *tree, const ftree_sample *sample,
                               const ftree_write_options *options, uint64_t seen,
                               planned_append *out) {
    out->id = sample->frame ? tree_find_node(tree, name_trim(sample->frame)) : NO_NODE;
    if (out->id == NO_NODE || !guard_allows(tree, out->id))
        return false;
    tree_node *node = node_at(tree, out->id);
    if (node->mark == seen || !is_streaming(node) || !is_plain_pose(&sample->transform) ||
        (sample->parent &&
         strcmp(name_trim(sample->parent), name_of(tree, node->link.parent)) != 0))
        return false;
    node->mark = seen;

    const tree_motion *motion = node->link.motion;
    out->stamp = sample->stamp;
    out->stamp_given = sample->has_stamp || (options && options->has_stamp);
    if (validate_stamp(sample->has_stamp, sample->stamp, NULL) != FTREE_OK ||
        (!sample->has_stamp && staging_default_stamp(tree, options, &out->stamp, NULL) != FTREE_OK))
        return false;
    out->horizon = instant_before(out->stamp, tree->history_length);
    return (out->stamp_given || !motion->stamp_given) && out->stamp > motion->history.newest &&
           out->horizon <= motion->history.newest &&
           history_has_room(&motion->history, out->horizon);
}

bool publish_fast(ftree_tree *tree, const ftree_sample *samples, size_t count,
                  const ftree_write_options *options, const tree_writer *writer) {
    planned_append planned[MAX_APPENDED];
    if (count > MAX_APPENDED || tree->staging->restored)
        return false;
    ftree_time now = tree->staging->now;
    uint64_t seen = tree_new_mark(tree);
    for (size_t i = 0; i < count; i++)
        if (!plan_append(tree, &samples[i], options, seen, &planned[i]))
            return false;
    for (size_t i = 0; i < count; i++) {
        const planned_append *each = &planned[i];
        tree_motion *motion = link_of(tree, each->id)->motion;
        pose_row *row = history_begin_append(&motion->history, each->stamp, each->horizon);
        row->pose = samples[i].transform.pose;
        history_end_append(&motion->history);
        motion->stamp_given = each->stamp_given;
        motion->refreshed = now;
        motion_record_arrival(motion, writer, now);
        tree_notify(tree, each->id, CHANGE_SAMPLES, each->stamp);
    }
    return true;
}
