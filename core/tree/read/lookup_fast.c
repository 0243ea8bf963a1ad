#include "core/tree/read/lookup_fast.h"

#include "core/base/assert.h"
#include "core/tree/read/joint.h"
#include "core/tree/read/route.h"
#include "core/tree/storage/transform.h"

enum {
    LANES = FTREE_CHAIN_LANES
};

static const ftree_pose identity = {.rotation.w = 1};

/* ---- Finding ---- */

static inline bool collect(const tree_reader *reader, node_id id, fast_path *path, fast_leg *leg) {
    const tree_node *nodes = reader->tree->nodes.items;
    ftree_time oldest = path->oldest, newest = path->newest;
    bool moves = path->moves;
    size_t count = 0;
    for (node_id ancestor = path->ancestor; id != ancestor; id = nodes[id].link.parent) {
        const tree_link *link = &nodes[id].link;
        const tree_motion *motion = link->motion;
        if (count == FAST_MAX_LINKS || (!motion && link->transform.form != FTREE_FORM_POSE))
            return false;
        leg->links[count++] = link;
        if (!motion)
            continue;
        const tree_history *history = &motion->history;
        if (history->count == 0 || motion_changes_parent(motion) || motion->restored ||
            link_is_stale(reader, motion))
            return false;
        oldest = history->oldest > oldest ? history->oldest : oldest;
        newest = history->newest < newest ? history->newest : newest;
        moves = true;
    }
    leg->count = count;
    path->oldest = oldest;
    path->newest = newest;
    path->moves = moves;
    return true;
}

/* Past samples above the ancestor could close a loop through the path. */
static bool has_fixed_ancestors(const ftree_tree *tree, node_id id) {
    for (; tree->has_parent_changes && id != NO_NODE; id = link_of(tree, id)->parent)
        if (motion_changes_parent(link_of(tree, id)->motion))
            return false;
    return true;
}

bool fast_find(tree_reader *reader, node_id target, node_id source, bool past, fast_path *path) {
    reader->timed = path->moves = false;
    path->oldest = TIME_MIN;
    path->newest = TIME_MAX;
    path->tree = reader->tree;
    return (!past || (reader->interpolation == FTREE_LINEAR && !reader->max_gap)) &&
           route_find(reader, target, source, &path->ancestor) &&
           collect(reader, source, path, &path->source) &&
           collect(reader, target == NO_NODE ? path->ancestor : target, path, &path->target) &&
           (!past || has_fixed_ancestors(reader->tree, path->ancestor));
}

/* ---- One link ---- */

/* The state of one evaluation. */
typedef struct evaluation {
    const ftree_tree *tree;
    bool in_gap;
} evaluation;

typedef struct blend {
    const ftree_pose *from, *to;
    double fraction;
} blend;

static __attribute__((noinline)) void joint_pose_at(evaluation *state, const tree_link *link,
                                                    ftree_time instant, ftree_pose *pose) {
    const tree_history *history = &link->motion->history;
    bool between = instant < history->newest;
    uint32_t at = between ? history_find(history, instant) : history->count - 1;
    const joint_row *a = history_row(history, at), *b = history_row(history, at + between);
    double position = a->position;
    if (between && instant > a->stamp) {
        state->in_gap |= instant_distance(a->stamp, b->stamp) > history->gap_threshold;
        position += history_fraction(a->stamp, b->stamp, instant) *
                    joint_travel(state->tree, link->motion, at);
    }
    *pose = joint_pose(link, position);
}

/* A joint's pose is computed into `spare`, to which the result then points. */
static inline __attribute__((always_inline)) blend
blend_at(evaluation *state, const tree_link *link, ftree_time instant, ftree_pose *spare) {
    if (!link->motion)
        return (blend){&link->transform.pose, &link->transform.pose, 0};
    const tree_history *history = &link->motion->history;
    if (history_is_joint(history)) {
        joint_pose_at(state, link, instant, spare);
        return (blend){spare, spare, 0};
    }
    if (instant >= history->newest) {
        const pose_row *last = history_row(history, history->count - 1);
        return (blend){&last->pose, &last->pose, 0};
    }
    uint32_t at = history_find(history, instant);
    const pose_row *a = history_row(history, at), *b = history_row(history, at + 1);
    state->in_gap |= instant_distance(a->stamp, b->stamp) > history->gap_threshold;
    return (blend){&a->pose, &b->pose, history_fraction(a->stamp, b->stamp, instant)};
}

static inline void put_lane(ftree_chain_factor *factor, size_t lane, blend link) {
    factor->from[lane] = link.from;
    factor->to[lane] = link.to;
    factor->fraction[lane] = link.fraction;
}

/* ---- One instant ---- */

static inline __attribute__((always_inline)) ftree_pose
pose_at(evaluation *state, const tree_link *link, ftree_time instant) {
    ftree_pose spare;
    blend at = blend_at(state, link, instant, &spare);
    return at.fraction == 0 ? *at.from : ftree_pose_interpolate(*at.from, *at.to, at.fraction);
}

/* Multiplies from the top down, so that each step waits only for the previous rotation. The top
 * link comes last, because it may be far from the origin and is then rounded only once. */
static inline ftree_pose multiply_serially(evaluation *state, const fast_leg *leg,
                                           ftree_time instant) {
    if (leg->count < 2)
        return leg->count > 0 ? pose_at(state, leg->links[0], instant) : identity;
    ftree_pose below = pose_at(state, leg->links[leg->count - 2], instant);
    for (size_t i = leg->count - 2; i-- > 0;)
        below = ftree_pose_compose(below, pose_at(state, leg->links[i], instant));
    return ftree_pose_compose(pose_at(state, leg->links[leg->count - 1], instant), below);
}

typedef struct row_pair {
    const pose_row *a, *b;
    uint64_t gap_threshold;
} row_pair;

/* Estimates the rows around the instant and prefetches them, or gives NULL for a link without pose
 * samples. Old samples are seldom in the cache, so the rows of all links are requested before any
 * is read. */
static inline row_pair prefetch_rows(const tree_motion *motion, ftree_time instant) {
    if (!motion || history_is_joint(&motion->history))
        return (row_pair){0};
    uint32_t at = history_estimate(&motion->history, instant);
    row_pair rows = {history_row(&motion->history, at), history_row(&motion->history, at + 1),
                     motion->history.gap_threshold};
    __builtin_prefetch(rows.a);
    __builtin_prefetch(rows.b);
    return rows;
}

static inline bool blend_between(row_pair rows, ftree_time instant, blend *out) {
    uint64_t span = instant_distance(rows.a->stamp, rows.b->stamp);
    uint64_t elapsed = instant_distance(rows.a->stamp, instant); /* huge if it is earlier */
    if (elapsed >= span || span > rows.gap_threshold)
        return false;
    *out = (blend){&rows.a->pose, &rows.b->pose, (double)elapsed / (double)span};
    return true;
}

/* Each lane takes a quarter of the leg. */
static inline ftree_pose multiply_in_lanes(evaluation *state, const fast_leg *leg,
                                           ftree_time instant) {
    ftree_chain_factor factors[FAST_MAX_LINKS / LANES];
    ftree_pose spares[FAST_MAX_LINKS], parts[LANES];
    row_pair rows[FAST_MAX_LINKS];
    for (size_t i = 0; i < leg->count; i++)
        rows[i] = prefetch_rows(leg->links[i]->motion, instant);
    size_t each = (leg->count + LANES - 1) / LANES;
    for (size_t i = 0, lane = 0; lane < LANES; lane++)
        for (size_t at = 0; at < each; at++, i++) {
            blend link = {&identity, &identity, 0};
            if (i < leg->count && !(rows[i].a && blend_between(rows[i], instant, &link)))
                link = blend_at(state, leg->links[i], instant, &spares[i]);
            put_lane(&factors[at], lane, link);
        }
    ftree_chain_best()(factors, each, parts);
    return ftree_pose_compose(ftree_pose_compose(parts[3], parts[2]),
                              ftree_pose_compose(parts[1], parts[0]));
}

static void multiply(evaluation *state, const fast_path *path, const fast_leg *leg,
                     ftree_time instant, ftree_pose *product) {
    *product = leg->count >= LANES && path->moves && instant < path->newest
                   ? multiply_in_lanes(state, leg, instant)
                   : multiply_serially(state, leg, instant);
}

bool fast_evaluate(const fast_path *path, ftree_time instant, ftree_pose *pose) {
    ASSERT(instant == TIME_MAX || fast_covers(path, instant));
    evaluation state = {path->tree, false};
    multiply(&state, path, &path->source, instant, pose);
    if (path->target.count == 0)
        return !state.in_gap;
    ftree_pose ancestor_from_target;
    multiply(&state, path, &path->target, instant, &ancestor_from_target);
    *pose = pose_between(ancestor_from_target, *pose);
    return !state.in_gap;
}

/* ---- An instant in each lane ---- */

typedef struct lane_instants {
    const ftree_time *each;
    ftree_time first, last;
    double after_first[LANES];
} lane_instants;

static inline lane_instants measure_lanes(const ftree_time each[LANES]) {
    lane_instants instants = {each, each[0], each[0], {0}};
    for (int lane = 1; lane < LANES; lane++) {
        instants.first = each[lane] < instants.first ? each[lane] : instants.first;
        instants.last = each[lane] > instants.last ? each[lane] : instants.last;
    }
    for (int lane = 0; lane < LANES; lane++)
        instants.after_first[lane] = (double)instant_distance(instants.first, each[lane]);
    return instants;
}

/* Instants that are close together lie between the same two samples, which are found once. */
static inline bool put_shared_interval(ftree_chain_factor *factor, const tree_motion *motion,
                                       const lane_instants *instants) {
    if (!motion || motion->joint || instants->last >= motion->history.newest)
        return false;
    uint32_t at = history_find(&motion->history, instants->first);
    const pose_row *a = history_row(&motion->history, at),
                   *b = history_row(&motion->history, at + 1);
    if (instants->last >= b->stamp ||
        instant_distance(a->stamp, b->stamp) > motion->history.gap_threshold)
        return false;
    double start = (double)instant_distance(a->stamp, instants->first);
    double scale = 1 / (double)instant_distance(a->stamp, b->stamp);
    for (int lane = 0; lane < LANES; lane++)
        put_lane(factor, lane,
                 (blend){&a->pose, &b->pose, (start + instants->after_first[lane]) * scale});
    return true;
}

static void multiply_lanes(evaluation *state, const fast_leg *leg, const lane_instants *instants,
                           ftree_pose products[LANES]) {
    ftree_chain_factor factors[FAST_MAX_LINKS];
    ftree_pose spares[FAST_MAX_LINKS][LANES];
    for (size_t i = 0; i < leg->count; i++)
        if (!put_shared_interval(&factors[i], leg->links[i]->motion, instants))
            for (int lane = 0; lane < LANES; lane++)
                put_lane(&factors[i], lane,
                         blend_at(state, leg->links[i], instants->each[lane], &spares[i][lane]));
    if (leg->count > 0)
        ftree_chain_best()(factors, leg->count, products);
    for (int lane = 0; leg->count == 0 && lane < LANES; lane++)
        products[lane] = identity;
}

bool fast_evaluate_lanes(const fast_path *path, const ftree_time instants[LANES],
                         ftree_pose poses[LANES]) {
    evaluation state = {path->tree, false};
    lane_instants lanes = measure_lanes(instants);
    multiply_lanes(&state, &path->source, &lanes, poses);
    if (path->target.count == 0)
        return !state.in_gap;
    ftree_pose ancestor_from_target[LANES];
    multiply_lanes(&state, &path->target, &lanes, ancestor_from_target);
    for (int lane = 0; lane < LANES; lane++)
        poses[lane] = pose_between(ancestor_from_target[lane], poses[lane]);
    return !state.in_gap;
}
