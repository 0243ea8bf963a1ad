#include "core/tree/read/joint.h"

/* How far a mimic's own positions may be from its rule, in radians or metres, and still follow it.
 */
#define MIMIC_TOLERANCE 1e-3

/* A continuous joint takes the shortest arc. Two positions beyond a full turn on the same side come
 * from an encoder that does not wrap, so they are taken as they are. */
static double own_travel(const tree_joint *joint, double from, double to) {
    bool unwrapped = fmin(from, to) > FTREE_TWO_PI || fmax(from, to) < -FTREE_TWO_PI;
    return joint->definition.type == FTREE_CONTINUOUS && !unwrapped ? ftree_wrap_angle(to - from)
                                                                    : to - from;
}

/* Finds the driver's positions at both stamps. False unless they are neighbouring samples. */
static bool driver_positions(const tree_history *history, ftree_time from, ftree_time to,
                             double positions[2]) {
    if (from < history->oldest || to > history->newest)
        return false;
    uint32_t at = history_find(history, from);
    positions[0] = history_position(history, at);
    positions[1] = history_position(history, at + 1);
    return history_stamp(history, at) == from && history_stamp(history, at + 1) == to;
}

double joint_travel_wrapped(const ftree_tree *tree, const tree_motion *motion, uint32_t position) {
    const tree_joint *joint = motion->joint;
    const tree_history *history = &motion->history;
    double from = history_position(history, position), to = history_position(history, position + 1);
    double driven[2];
    if (joint->driver == NO_NODE ||
        !driver_positions(&link_of(tree, joint->driver)->motion->history,
                          history_stamp(history, position), history_stamp(history, position + 1),
                          driven))
        return own_travel(joint, from, to);

    /* A mimic goes the way that its driver takes it, unless it was given other positions. */
    double travel =
        joint->gear_ratio * own_travel(joint_of(tree, joint->driver), driven[0], driven[1]);
    double miss = ftree_wrap_angle(to - from - travel);
    if (joint->definition.type == FTREE_CONTINUOUS && fabs(miss) <= MIMIC_TOLERANCE)
        return travel + miss;
    miss = to - from - joint->gear_ratio * (driven[1] - driven[0]);
    return fabs(miss) <= MIMIC_TOLERANCE ? travel + miss : own_travel(joint, from, to);
}
