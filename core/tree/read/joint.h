/* How a joint moves its frame. */
#ifndef CORE_TREE_READ_JOINT_H
#define CORE_TREE_READ_JOINT_H

#include "core/tree/storage/nodes.h"

/* Returns how far the joint moves between the sample at `position` and the next. That is not the
 * difference of their positions if the joint, or the one that it mimics, has wrapped round. */
double joint_travel_wrapped(const ftree_tree *tree, const tree_motion *motion, uint32_t position);

static inline double joint_position(const tree_history *history, uint32_t position) {
    return ((const joint_row *)history_row(history, position))->position;
}

static inline double joint_travel(const ftree_tree *tree, const tree_motion *motion,
                                  uint32_t position) {
    const tree_joint *joint = motion->joint;
    double difference =
        joint_position(&motion->history, position + 1) - joint_position(&motion->history, position);
    bool continuous = joint->definition.type == FTREE_CONTINUOUS;
    bool may_wrap = joint->driver == NO_NODE
                        ? continuous && fabs(difference) >= FTREE_PI
                        : continuous || fabs(difference) >= FTREE_PI * fabs(joint->gear_ratio);
    return may_wrap ? joint_travel_wrapped(tree, motion, position) : difference;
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

#endif
