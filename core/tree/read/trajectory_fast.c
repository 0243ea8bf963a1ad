#include "core/tree/read/trajectory_fast.h"

#include "core/tree/storage/transform.h"

enum {
    LANES = FTREE_CHAIN_LANES
};

typedef struct lane_instants {
    fast_cursor cursors[LANES];
    ftree_time first, last;
    double after_first[LANES];
} lane_instants;

/* Instants that are close together lie between the same two poses, which are found once. */
FAST_INLINE bool put_shared_interval(ftree_chain_factor *factor, const tree_history *history,
                                     const lane_instants *instants) {
    if (!history || history_is_joint(history) || instants->last >= history->newest)
        return false;
    uint32_t at = history_find(history, instants->first);
    const pose_row *a = history_row(history, at), *b = history_row(history, at + 1);
    if (instants->last >= b->stamp || instant_distance(a->stamp, b->stamp) > history->gap_threshold)
        return false;
    double start = (double)instant_distance(a->stamp, instants->first);
    double scale = 1 / (double)instant_distance(a->stamp, b->stamp);
    for (int lane = 0; lane < LANES; lane++)
        fast_put_lane(
            factor, lane,
            (fast_blend){&a->pose, &b->pose, (start + instants->after_first[lane]) * scale, false});
    factor->turning = 0;
    return true;
}

/* A revolute joint in the ring that every lane has just searched needs only its positions. */
FAST_INLINE bool put_next_joint(ftree_chain_factor *restrict factor, fast_link at,
                                const lane_instants *instants) {
#pragma GCC unroll 4
    for (size_t lane = 0; lane < LANES; lane++)
        if (!fast_put_next_joint(factor, lane, &instants->cursors[lane], at))
            return false;
    return true;
}

static void multiply(const fast_leg *leg, bool has_joints, lane_instants *instants,
                     ftree_pose products[LANES]) {
    ftree_chain_factor factors[FAST_MAX_LINKS];
    ftree_pose spares[FAST_MAX_LINKS][LANES];
    for (size_t i = 0; i < leg->count; i++) {
        factors[i].turning = has_joints ? FTREE_CHAIN_ALL_LANES : 0;
        if ((has_joints && put_next_joint(&factors[i], leg->links[i], instants)) ||
            put_shared_interval(&factors[i], leg->links[i].history, instants))
            continue;
#pragma GCC unroll 4
        for (int lane = 0; lane < LANES; lane++)
            fast_put_among_joints(
                &factors[i], lane,
                fast_link_blend(&instants->cursors[lane], leg->links[i], &spares[i][lane]));
    }
    if (leg->count > 0)
        ftree_chain_best()->multiply(factors, leg->count, products);
    for (int lane = 0; leg->count == 0 && lane < LANES; lane++)
        products[lane] = fast_identity;
}

bool trajectory_fast(const fast_path *path, const ftree_time instants[LANES],
                     ftree_pose poses[LANES]) {
    lane_instants lanes;
    lanes.first = lanes.last = instants[0];
    for (int lane = 0; lane < LANES; lane++) {
        lanes.cursors[lane] = fast_cursor_at(instants[lane]);
        lanes.first = instants[lane] < lanes.first ? instants[lane] : lanes.first;
        lanes.last = instants[lane] > lanes.last ? instants[lane] : lanes.last;
    }
    if (!fast_covers(path, lanes.first) || !fast_covers(path, lanes.last))
        return false;
    for (int lane = 0; lane < LANES; lane++)
        lanes.after_first[lane] = (double)instant_distance(lanes.first, instants[lane]);

    multiply(&path->source, path->has_joints, &lanes, poses);
    if (path->target.count > 0) {
        ftree_pose ancestor_from_target[LANES];
        multiply(&path->target, path->has_joints, &lanes, ancestor_from_target);
        for (int lane = 0; lane < LANES; lane++)
            poses[lane] = pose_between(ancestor_from_target[lane], poses[lane]);
    }
    for (int lane = 0; lane < LANES; lane++)
        if (lanes.cursors[lane].declined || !pose_is_finite(&poses[lane]))
            return false;
    return true;
}
