/* One frame's parent, and its transform in that parent, at the reader's time. */
#ifndef CORE_TREE_READ_LINK_H
#define CORE_TREE_READ_LINK_H

#include "core/tree/read/reader.h"

node_id link_parent_at(const tree_link *link, ftree_time instant);

/* Outside the history it is the present parent, so that only a link on the path can fail. */
static inline node_id link_parent(const tree_reader *reader, node_id id) {
    const tree_link *link = link_of(reader->tree, id);
    return reader->timed && reader->tree->has_parent_changes && motion_changes_parent(link->motion)
               ? link_parent_at(link, reader->instant)
               : link->parent;
}

static inline bool link_is_stale(const tree_reader *reader, const tree_motion *motion) {
    return reader->max_age && (!motion->has_arrival ||
                               (reader->now > motion->arrival &&
                                instant_distance(motion->arrival, reader->now) > reader->max_age));
}

bool link_evaluate(tree_reader *reader, node_id id, ftree_transform *transform, path_notes *notes);

/* The joint's way from one position to another: for a continuous joint, the shortest. */
static inline double joint_travel(const tree_joint *joint, double from, double to) {
    return joint->definition.type == FTREE_CONTINUOUS ? ftree_wrap_angle(to - from) : to - from;
}

static inline ftree_pose joint_pose(const tree_link *link, double position) {
    const ftree_joint *joint = &link->motion->joint->definition;
    ftree_pose pose = link->transform.pose;
    if (joint->type == FTREE_PRISMATIC)
        pose.translation = ftree_pose_apply(pose, ftree_vec3_scale(joint->axis, position));
    else
        pose.rotation =
            ftree_quat_mul(pose.rotation, ftree_quat_about_unit_axis(joint->axis, position));
    return pose;
}

/* The cubic between the samples at `position` and the next, which have one parent. */
history_sample link_cubic(const tree_motion *motion, uint32_t position, double fraction);

#endif
