#include "core/tree/read/lookup_fast.h"

#include "core/tree/read/path_fast.h"
#include "core/tree/storage/transform.h"

enum {
    LANES = FTREE_CHAIN_LANES
};

/* ---- Link by link, for short paths and for poses that need no computing ---- */

FAST_INLINE ftree_pose pose_at(fast_cursor *cursor, fast_link link) {
    if (link.history && history_is_joint(link.history))
        return joint_pose(link.link, fast_joint_position(cursor, link));
    fast_blend at = fast_link_blend(cursor, link, NULL);
    return at.amount == 0 ? *at.from : ftree_pose_interpolate(*at.from, *at.to, at.amount);
}

/* Multiplies from the top down, so that each step waits only for the previous rotation. The top
 * link comes last, because it may be far from the origin and is then rounded only once. */
static void multiply_serially(fast_cursor *cursor, const fast_leg *leg, ftree_pose *product) {
    if (leg->count < 2) {
        *product = leg->count > 0 ? pose_at(cursor, leg->links[0]) : fast_identity;
        return;
    }
    ftree_pose below = pose_at(cursor, leg->links[leg->count - 2]);
    for (size_t i = leg->count - 2; i-- > 0;)
        below = ftree_pose_compose(below, pose_at(cursor, leg->links[i]));
    *product = ftree_pose_compose(pose_at(cursor, leg->links[leg->count - 1]), below);
}

static bool evaluate_serially(const fast_path *path, ftree_time instant, ftree_pose *pose) {
    fast_cursor cursor = fast_cursor_at(instant);
    multiply_serially(&cursor, &path->source, pose);
    if (path->target.count > 0) {
        ftree_pose ancestor_from_target;
        multiply_serially(&cursor, &path->target, &ancestor_from_target);
        *pose = pose_between(ancestor_from_target, *pose);
    }
    return !cursor.declined;
}

/* ---- In lanes: each takes a run of links from one of the two legs ---- */

/* Old samples are seldom in the cache, so the rows of all links are requested before any is read.
 */
FAST_INLINE void prefetch(const fast_leg *leg, ftree_time instant) {
    for (size_t i = 0; i < leg->count; i++) {
        const tree_history *history = leg->links[i].history;
        if (!history || history->shared)
            continue;
        uint32_t at = history_estimate(history, instant);
        __builtin_prefetch(history_row(history, at));
        __builtin_prefetch(history_row(history, at + 1));
    }
}

/* Returns the number of lanes that the source's leg gets, and the number of links in each lane. */
static inline size_t split_lanes(const fast_path *path, size_t *each) {
    size_t up = path->source.count, down = path->target.count;
    *each = (up + down + LANES - 1) / LANES;
    for (;; ++*each)
        for (size_t lanes = LANES; lanes <= LANES; lanes--)
            if (lanes * *each >= up && (LANES - lanes) * *each >= down)
                return lanes;
}

FAST_INLINE void fill_lanes(fast_cursor *cursor, const fast_leg *leg, size_t lane, size_t end,
                            size_t each, ftree_chain_factor *factors, ftree_pose *spares) {
    for (size_t i = 0; lane < end; lane++)
        for (size_t at = 0; at < each; at++, i++)
            fast_put_lane(&factors[at], lane,
                          i < leg->count ? fast_link_blend(cursor, leg->links[i], &spares[i])
                                         : FAST_IDENTITY);
}

FAST_INLINE ftree_pose join_lanes(const ftree_pose *parts, size_t count) {
    if (count < 2)
        return count > 0 ? parts[0] : fast_identity;
    ftree_pose low = ftree_pose_compose(parts[1], parts[0]);
    if (count == 2)
        return low;
    return ftree_pose_compose(count == 3 ? parts[2] : ftree_pose_compose(parts[3], parts[2]), low);
}

static bool evaluate_in_lanes(const fast_path *path, ftree_time instant, ftree_pose *pose) {
    ftree_chain_factor factors[2 * FAST_MAX_LINKS / LANES];
    ftree_pose spares[2][FAST_MAX_LINKS], parts[LANES];
    if (instant < path->newest) {
        prefetch(&path->source, instant);
        prefetch(&path->target, instant);
    }
    size_t each, lanes = split_lanes(path, &each);
    ASSERT(each <= sizeof factors / sizeof *factors);
    for (size_t at = 0; at < each; at++)
        factors[at].turning = 0;
    fast_cursor cursor = fast_cursor_at(instant);
    fill_lanes(&cursor, &path->source, 0, lanes, each, factors, spares[0]);
    fill_lanes(&cursor, &path->target, lanes, LANES, each, factors, spares[1]);
    ftree_chain_best()->multiply(factors, each, parts);
    ftree_pose product = join_lanes(parts, lanes);
    *pose =
        lanes == LANES ? product : pose_between(join_lanes(parts + lanes, LANES - lanes), product);
    return !cursor.declined;
}

bool lookup_fast(tree_reader *reader, path_ends ends, ftree_when when, ftree_result *result) {
    fast_path path;
    if (!fast_find(reader, ends.target, ends.source, when.kind != FTREE_LATEST, &path))
        return false;
    ftree_time stamp = when.kind == FTREE_INSTANT ? when.instant : path.newest;
    if (when.kind != FTREE_LATEST && !fast_covers(&path, stamp))
        return false;
    ftree_time instant = when.kind == FTREE_LATEST ? TIME_MAX : stamp;
    bool computes = path.has_joints || (path.moves && instant < path.newest);
    ftree_pose *pose = &result->transform.pose;
    if (!(computes && path.source.count + path.target.count >= LANES
              ? evaluate_in_lanes(&path, instant, pose)
              : evaluate_serially(&path, instant, pose)))
        return false;
    result->transform.form = FTREE_FORM_POSE;
    result->transform.trs.scale = UNIT_SCALE;
    path_summary summary = {
        .stamp = stamp, .resting = NO_NODE, .has_stamp = path.moves || when.kind == FTREE_INSTANT};
    path_annotate(reader, ends.target, path.ancestor, summary, result);
    return pose_is_finite(pose);
}
