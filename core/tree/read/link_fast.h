/* One link, as the fast paths see it: rigid, under a fixed parent, and interpolated linearly within
 * its history. The fast paths never report an error. They decline anything else, and path.c then
 * answers or explains. */
#ifndef CORE_TREE_READ_LINK_FAST_H
#define CORE_TREE_READ_LINK_FAST_H

#include "core/math/chain.h"
#include "core/tree/read/joint.h"
#include "core/tree/read/link.h"

#define FAST_INLINE static inline __attribute__((always_inline))

_Static_assert(sizeof((ftree_lookup_options){0}.reserved) == 7,
               "there is a new option: make fast_takes_options handle it or decline it");

/* `past` says whether instants will be asked for. `strict` needs no check, because the fast paths
 * decline whatever would be flagged. */
static inline bool fast_takes_options(const tree_reader *reader, bool past) {
    return !past || (reader->interpolation == FTREE_LINEAR && !reader->max_gap);
}

typedef struct fast_link {
    const tree_link *link;
    const tree_history *history; /* NULL for a static link */
} fast_link;

static inline node_id fast_link_id(const ftree_tree *tree, const tree_link *link) {
    return (node_id)((const tree_node *)((const char *)link - offsetof(tree_node, link)) -
                     tree->nodes.items);
}

/* True for a read of the tree's own samples, of any age. */
static inline bool fast_is_plain(const tree_reader *reader) {
    return !reader->source && !reader->max_age;
}

/* Finds the history of `found->link`. Returns false to decline the link. A caller that passes
 * `plain` as the constant true gets shorter code. */
FAST_INLINE bool fast_link_accept(const tree_reader *reader, bool plain, fast_link *found) {
    const tree_motion *motion = found->link->motion;
    const history_source *source = reader->source;
    found->history = NULL;
    if (!motion)
        return found->link->transform.form == FTREE_FORM_POSE;
    if (!plain && source)
        return (found->history =
                    source->fetch(source->context, fast_link_id(reader->tree, found->link))) &&
               found->history->count > 0;
    found->history = &motion->history;
    return motion->history.count > 0 && !motion->restored &&
           (!motion_changes_parent(motion) || motion->joint) &&
           (plain || !link_is_stale(reader, motion));
}

/* Joints that share a ring are alike, so once one of them has been accepted, the others need no
 * check. This accepts such a joint's link, where `ring` is not NULL. */
FAST_INLINE bool fast_link_accept_in(const shared_ring *ring, fast_link *found) {
    const tree_motion *motion = found->link->motion;
    if (!ring || !motion || motion->history.shared != ring)
        return false;
    found->history = &motion->history;
    return true;
}

/* Past samples above a path could close a loop through it. This is true if none can. */
static inline bool fast_ancestors_are_fixed(const tree_reader *reader, node_id id) {
    const history_source *source = reader->source;
    for (; (source || reader->tree->has_parent_changes) && id != NO_NODE;
         id = link_of(reader->tree, id)->parent) {
        const tree_motion *motion = link_of(reader->tree, id)->motion;
        if (motion &&
            (source ? !source->fetch(source->context, id) : motion_changes_parent(motion)))
            return false;
    }
    return true;
}

/* The samples around one instant, in the ring that was searched last. Joints that share a ring
 * therefore share the search. Start it with fast_cursor_at. */
typedef struct fast_cursor {
    ftree_time instant; /* TIME_MAX gives each link's newest sample */
    const char *ring;
    const void *before, *after;
    double fraction;
    bool declined; /* the instant is in a gap, or a joint wraps round */
} fast_cursor;

static inline fast_cursor fast_cursor_at(ftree_time instant) {
    return (fast_cursor){.instant = instant};
}

/* The instant must not be before the history. */
FAST_INLINE void fast_cursor_seek(fast_cursor *cursor, const tree_history *history) {
    if (cursor->ring == history->rows)
        return;
    cursor->ring = history->rows;
    if (cursor->instant >= history->newest) {
        cursor->before = cursor->after = history_row(history, history->count - 1);
        cursor->fraction = 0;
        return;
    }
    uint32_t at = history_find(history, cursor->instant);
    const ftree_time *from = history_row(history, at), *to = history_row(history, at + 1);
    cursor->before = from;
    cursor->after = to;
    cursor->fraction = history_fraction(*from, *to, cursor->instant);
    cursor->declined |= instant_distance(*from, *to) > history->gap_threshold;
}

/* One lane of a factor. With an amount of 0 it is `from`, whether it is turning or not. */
typedef struct fast_blend {
    const ftree_pose *from, *to;
    double amount;
    bool turning;
} fast_blend;

FAST_INLINE double fast_joint_position(fast_cursor *cursor, fast_link at) {
    fast_cursor_seek(cursor, at.history);
    double from = *history_position_in(at.history, cursor->before);
    if (cursor->fraction == 0)
        return from;
    double difference = *history_position_in(at.history, cursor->after) - from;
    cursor->declined |= joint_may_wrap(at.link->motion->joint, difference);
    return from + cursor->fraction * difference;
}

/* The link must be static, or have samples that are poses. */
FAST_INLINE fast_blend fast_pose_blend(fast_cursor *cursor, fast_link at) {
    if (!at.history)
        return (fast_blend){&at.link->transform.pose, &at.link->transform.pose, 0, false};
    fast_cursor_seek(cursor, at.history);
    const pose_row *before = cursor->before, *after = cursor->after;
    return (fast_blend){&before->pose, &after->pose, cursor->fraction, false};
}

/* The pose of a prismatic joint is computed into `spare`, to which the result then points. */
FAST_INLINE fast_blend fast_link_blend(fast_cursor *cursor, fast_link at, ftree_pose *spare) {
    if (!at.history || !history_is_joint(at.history))
        return fast_pose_blend(cursor, at);
    const ftree_pose *rest = &at.link->transform.pose;
    const tree_joint *joint = at.link->motion->joint;
    double position = fast_joint_position(cursor, at);
    if (joint->definition.type != FTREE_PRISMATIC)
        return (fast_blend){rest, &joint->half_turn, position, true};
    *spare = joint_slide(at.link, position);
    return (fast_blend){spare, spare, 0, false};
}

/* The short way for a revolute joint in the ring that the cursor is in. Else it returns false. The
 * caller sets the lane's bit in `turning`. */
FAST_INLINE bool fast_put_next_joint(ftree_chain_factor *restrict factor, size_t lane,
                                     const fast_cursor *cursor, fast_link at) {
    if (!at.history || at.history->rows != cursor->ring)
        return false;
    const tree_joint *joint = at.link->motion->joint;
    double from = *history_position_in(at.history, cursor->before);
    double difference = *history_position_in(at.history, cursor->after) - from;
    factor->from[lane] = &at.link->transform.pose;
    factor->to[lane] = &joint->half_turn;
    factor->amount[lane] = from + cursor->fraction * difference;
    return joint->definition.type != FTREE_PRISMATIC && !joint_may_wrap(joint, difference);
}

/* This leaves the factor's `turning` as it is. */
FAST_INLINE void fast_put_lane(ftree_chain_factor *factor, size_t lane, fast_blend blend) {
    factor->from[lane] = blend.from;
    factor->to[lane] = blend.to;
    factor->amount[lane] = blend.amount;
}

/* For a factor that began with all its lanes turning, which is the kernel's fastest case. */
FAST_INLINE void fast_put_among_joints(ftree_chain_factor *factor, size_t lane, fast_blend blend) {
    fast_put_lane(factor, lane, blend);
    if (!blend.turning && blend.amount != 0)
        factor->turning &= ~(1U << lane);
}

static const ftree_pose fast_identity = {.rotation.w = 1};
#define FAST_IDENTITY ((fast_blend){&fast_identity, &fast_identity, 0, false})

#endif
