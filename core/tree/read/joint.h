/* How a joint moves its frame. */
#ifndef CORE_TREE_READ_JOINT_H
#define CORE_TREE_READ_JOINT_H

#include "core/tree/storage/nodes.h"

/* Returns how far the joint moves between the sample at `position` and the next. That is not the
 * difference of their positions if the joint, or the one that it mimics, has wrapped round. */
double joint_travel_wrapped(const ftree_tree *tree, const tree_motion *motion, uint32_t position);

/* False if a step of this size is certainly taken as it is. */
static inline bool joint_may_wrap(const tree_joint *joint, double difference) {
    return fabs(difference) > joint->plain_step;
}

static inline double joint_travel(const ftree_tree *tree, const tree_motion *motion,
                                  uint32_t position) {
    double difference = history_position(&motion->history, position + 1) -
                        history_position(&motion->history, position);
    return joint_may_wrap(motion->joint, difference) ? joint_travel_wrapped(tree, motion, position)
                                                     : difference;
}

static inline ftree_pose joint_slide(const tree_link *link, double position) {
    ftree_pose pose = link->transform.pose;
    pose.translation =
        ftree_pose_apply(pose, ftree_vec3_scale(link->motion->joint->definition.axis, position));
    return pose;
}

static inline ftree_pose joint_pose(const tree_link *link, double position) {
    const ftree_joint *joint = &link->motion->joint->definition;
    if (joint->type == FTREE_PRISMATIC)
        return joint_slide(link, position);
    ftree_pose pose = link->transform.pose;
    pose.rotation =
        ftree_quat_mul(pose.rotation, ftree_quat_about_unit_axis(joint->axis, position));
    return pose;
}

#endif
