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

/* Returns false to decline the link. */
FAST_INLINE bool fast_link_find(const tree_reader *reader, node_id id, fast_link *found) {
    const tree_link *link = link_of(reader->tree, id);
    const tree_motion *motion = link->motion;
    *found = (fast_link){link, NULL};
    if (!motion)
        return link->transform.form == FTREE_FORM_POSE;
    if (reader->source)
        return (found->history = reader->source->fetch(reader->source->context, id)) &&
               found->history->count > 0;
    found->history = &motion->history;
    return motion->history.count > 0 && !motion->restored &&
           (motion->joint || !motion_changes_parent(motion)) && !link_is_stale(reader, motion);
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
    if (cursor->instant >= history->newest) {
        cursor->ring = NULL;
        cursor->before = cursor->after = history_row(history, history->count - 1);
        cursor->fraction = 0;
        return;
    }
    if (cursor->ring == history->rows)
        return;
    uint32_t at = history_find(history, cursor->instant);
    const ftree_time *from = history_row(history, at), *to = history_row(history, at + 1);
    cursor->ring = history->rows;
    cursor->before = from;
    cursor->after = to;
    cursor->fraction = history_fraction(*from, *to, cursor->instant);
    cursor->declined |= instant_distance(*from, *to) > history->gap_threshold;
}

/* One lane of a factor. */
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

/* The pose of a prismatic joint is computed into `spare`, to which the result then points. */
FAST_INLINE fast_blend fast_link_blend(fast_cursor *cursor, fast_link at, ftree_pose *spare) {
    const ftree_pose *rest = &at.link->transform.pose;
    if (!at.history)
        return (fast_blend){rest, rest, 0, false};
    if (!history_is_joint(at.history)) {
        fast_cursor_seek(cursor, at.history);
        const pose_row *before = cursor->before, *after = cursor->after;
        return (fast_blend){&before->pose, &after->pose, cursor->fraction, false};
    }
    const tree_joint *joint = at.link->motion->joint;
    double position = fast_joint_position(cursor, at);
    if (joint->definition.type != FTREE_PRISMATIC)
        return (fast_blend){rest, &joint->half_turn, position, true};
    *spare = joint_slide(at.link, position);
    return (fast_blend){spare, spare, 0, false};
}

/* The factor's `turning` must start as 0. */
FAST_INLINE void fast_put_lane(ftree_chain_factor *factor, size_t lane, fast_blend blend) {
    factor->from[lane] = blend.from;
    factor->to[lane] = blend.to;
    factor->amount[lane] = blend.amount;
    factor->turning |= (unsigned)blend.turning << lane;
}

static const ftree_pose fast_identity = {.rotation.w = 1};
#define FAST_IDENTITY ((fast_blend){&fast_identity, &fast_identity, 0, false})

#endif
