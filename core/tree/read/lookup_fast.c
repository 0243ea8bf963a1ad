#include "core/tree/read/lookup_fast.h"

#include "core/tree/read/path_fast.h"
#include "core/tree/storage/transform.h"

enum {
    LANES = FTREE_CHAIN_LANES
};

/* ---- Link by link, for short paths and for poses that need no computing ---- */

/* Returns the link's pose, which is in `spare` if it had to be computed. */
FAST_INLINE const ftree_pose *pose_at(fast_cursor *cursor, fast_link link, ftree_pose *spare) {
    if (link.history && history_is_joint(link.history)) {
        *spare = joint_pose(link.link, fast_joint_position(cursor, link));
        return spare;
    }
    fast_blend at = fast_pose_blend(cursor, link);
    if (at.amount == 0)
        return at.from;
    *spare = ftree_pose_interpolate(*at.from, *at.to, at.amount);
    return spare;
}

static void multiply_serially(fast_cursor *cursor, const fast_leg *leg, ftree_pose *product) {
    const ftree_pose *factors[FAST_MAX_LINKS];
    ftree_pose spares[FAST_MAX_LINKS];
    for (size_t i = 0; i < leg->count; i++)
        factors[i] = pose_at(cursor, leg->links[i], &spares[i]);
    if (leg->count > 0)
        ftree_chain_best()->fold(factors, leg->count, product);
    else
        *product = fast_identity;
}

/* ---- In lanes: each takes a quarter of the leg ---- */

/* The two rows between which the instant should lie. They are NULL for a static link. */
typedef struct row_guess {
    const pose_row *before, *after;
} row_guess;

/* Old samples are seldom in the cache, so all links' rows are requested before any is read. */
FAST_INLINE row_guess guess_rows(const tree_history *history, ftree_time instant) {
    if (!history)
        return (row_guess){NULL, NULL};
    uint32_t at = history_estimate(history, instant);
    const pose_row *rows = (const pose_row *)history->rows;
    row_guess guess = {&rows[history_slot(history, at)], &rows[history_slot(history, at + 1)]};
    __builtin_prefetch(guess.before);
    __builtin_prefetch(guess.after);
    return guess;
}

/* Returns false if the guess was wrong, or the instant is in a gap. */
FAST_INLINE bool put_guess(ftree_chain_factor *factor, size_t lane, fast_link link, row_guess rows,
                           ftree_time instant) {
    if (!rows.before)
        return false;
    uint64_t span = instant_distance(rows.before->stamp, rows.after->stamp);
    uint64_t elapsed = instant_distance(rows.before->stamp, instant); /* huge if it is earlier */
    if (elapsed >= span || span > link.history->gap_threshold)
        return false;
    fast_put_lane(
        factor, lane,
        (fast_blend){&rows.before->pose, &rows.after->pose, (double)elapsed / (double)span, false});
    return true;
}

/* This is kept out of the loop over the links, which then fits in the registers. */
static __attribute__((noinline)) void put_other_link(ftree_chain_factor *factor, size_t lane,
                                                     fast_cursor *cursor, fast_link link,
                                                     ftree_pose *spare) {
    fast_put_among_joints(factor, lane, fast_link_blend(cursor, link, spare));
}

/* It is compiled twice: for paths that have joints, and for those that do not. */
FAST_INLINE void multiply_in_lanes(fast_cursor *cursor, const fast_leg *leg, bool has_joints,
                                   ftree_pose *product) {
    ftree_chain_factor factors[FAST_MAX_LINKS / LANES];
    ftree_pose spares[FAST_MAX_LINKS];
    row_guess guesses[FAST_MAX_LINKS];
    ftree_time instant = cursor->instant;
    size_t count = leg->count, each = (count + LANES - 1) / LANES;
    for (size_t i = 0; !has_joints && i < count; i++)
        guesses[i] = guess_rows(leg->links[i].history, instant);
    for (size_t at = 0; at < each; at++) {
        ftree_chain_factor *factor = &factors[at];
        factor->turning = has_joints ? FTREE_CHAIN_ALL_LANES : 0;
#pragma GCC unroll 4
        for (size_t lane = 0; lane < LANES; lane++) {
            size_t i = lane * each + at;
            if (i >= count)
                fast_put_lane(factor, lane, FAST_IDENTITY);
            else if (has_joints ? !fast_put_next_joint(factor, lane, cursor, leg->links[i])
                                : !put_guess(factor, lane, leg->links[i], guesses[i], instant))
                put_other_link(factor, lane, cursor, leg->links[i], &spares[i]);
        }
    }
    ftree_chain_best()->reduce(factors, each, product);
}

static void multiply(const fast_path *path, const fast_leg *leg, fast_cursor *cursor,
                     ftree_pose *product) {
    if (path->has_joints && leg->count >= LANES - 1)
        multiply_in_lanes(cursor, leg, true, product);
    else if (!path->has_joints && leg->count >= LANES && path->moves &&
             cursor->instant < path->newest)
        multiply_in_lanes(cursor, leg, false, product);
    else
        multiply_serially(cursor, leg, product);
}

static bool evaluate(const fast_path *path, ftree_time instant, ftree_pose *pose) {
    fast_cursor cursor = fast_cursor_at(instant);
    multiply(path, &path->source, &cursor, pose);
    if (path->target.count > 0) {
        ftree_pose ancestor_from_target;
        multiply(path, &path->target, &cursor, &ancestor_from_target);
        *pose = pose_between(ancestor_from_target, *pose);
    }
    return !cursor.declined;
}

bool lookup_fast(tree_reader *reader, path_ends ends, ftree_when when, ftree_result *result) {
    fast_path path;
    if (!fast_find(reader, ends.target, ends.source, when.kind != FTREE_LATEST, &path))
        return false;
    ftree_time stamp = when.kind == FTREE_INSTANT ? when.instant : path.newest;
    if (when.kind != FTREE_LATEST && !fast_covers(&path, stamp))
        return false;
    ftree_pose *pose = &result->transform.pose;
    if (!evaluate(&path, when.kind == FTREE_LATEST ? TIME_MAX : stamp, pose))
        return false;
    result->transform.form = FTREE_FORM_POSE;
    result->transform.trs.scale = UNIT_SCALE;
    path_summary summary = {
        .stamp = stamp, .resting = NO_NODE, .has_stamp = path.moves || when.kind == FTREE_INSTANT};
    path_annotate(reader, ends.target, path.ancestor, summary, result);
    return pose_is_finite(pose);
}
