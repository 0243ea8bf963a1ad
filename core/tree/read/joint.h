/* How a joint moves its frame. */
#ifndef CORE_TREE_READ_JOINT_H
#define CORE_TREE_READ_JOINT_H

#include "core/tree/storage/nodes.h"

/* Returns the signed distance between two positions. A continuous joint takes the shortest arc. */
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

#endif
