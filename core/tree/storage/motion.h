/* The state of a frame that changes over time: its samples, its joint, and the static links that
 * `reparent` has replaced. A static frame that was never reparented with a stamp has none. */
#ifndef CORE_TREE_STORAGE_MOTION_H
#define CORE_TREE_STORAGE_MOTION_H

#include "core/base/array.h"
#include "core/tree/storage/health.h"
#include "core/tree/storage/history.h"

#include <frametree/types.h>

enum {
    MOTION_MAX_SPANS = 10000,
    MOTION_MAX_PUBLISHERS = 8
};

typedef struct tree_joint {
    ftree_joint definition; /* with a unit axis; its strings point into `names` */
    ftree_pose half_turn;   /* the pose at an angle of pi, from which the fast paths turn it */
    uint32_t hash;          /* of its name */
    /* Derived by mimics_link. */
    double rest_position;
    node_id leader, first_follower, next_follower;
    node_id driver;    /* the leader at the head of the chain of mimics, or NO_NODE */
    double plain_step; /* a step up to this size is certainly taken as it is, not wrapped */
    double gear_ratio; /* the product of the multipliers from that joint to this one */
    char names[];
} tree_joint;

#define ALMOST_PI 3.14

static inline void joint_forget_mimics(tree_joint *joint) {
    joint->first_follower = joint->driver = NO_NODE;
    joint->plain_step = joint->definition.type == FTREE_CONTINUOUS ? ALMOST_PI : INFINITY;
}

/* An earlier static link, made or ended by `reparent`. It applies for from <= instant < until. */
typedef struct tree_span {
    ftree_time from, until;
    node_id parent;
    ftree_transform transform;
} tree_span;

/* The client that is writing. Comparing keys is faster than comparing names. */
typedef struct tree_writer {
    const char *name;
    uint64_t key;
} tree_writer;

typedef struct tree_publisher {
    char *name;
    uint64_t key;
    ftree_time arrival;
} tree_publisher;

/* The samples and spans as they were before the stamps jumped far ahead. They are kept until later
 * samples confirm the jump, and come back if the stream goes on from where it was. */
typedef struct motion_jump {
    struct tree_motion *before; /* owned; NULL unless a jump is unconfirmed */
    ftree_time reached;         /* what motion_reached gave */
    unsigned confirmations;
} motion_jump;

/* The stamps of samples that a `reparent` has overruled. More samples with such stamps are merely
 * delayed, and must not undo it. */
typedef struct motion_overruled {
    ftree_time from, until; /* both inclusive */
    node_id parent;         /* that those samples had */
} motion_overruled;

#define NOTHING_OVERRULED ((motion_overruled){TIME_MAX, TIME_MIN, NO_NODE})

/* What the fast paths read comes first. */
typedef struct tree_motion {
    tree_history history;
    tree_joint *joint;
    ftree_time static_from; /* when the present static link began; else TIME_MIN */
    bool has_arrival;       /* a sample has arrived, so the two times below are set */
    bool restored;          /* the one sample is from before a restart */
    bool link_restored;     /* `static_from` and `overruled` are from before a restart */
    bool stamp_given;       /* the newest sample was stamped by its publisher */
    node_id rest_parent;    /* the rest pose applies only under this parent */
    ARRAY(tree_span) spans; /* in order; a span overrides the samples */
    /* On the monotonic clock: the last sample, and the last that changed what "latest" answers. */
    ftree_time arrival, refreshed;
    motion_jump jump;
    ARRAY(tree_publisher) publishers;
    motion_overruled overruled;
    motion_health health;
    /* The stamps, in order, of samples that must not be joined to the one before. The interval
     * before each is longer than the gap threshold wherever it is read. Only a tree that the daemon
     * has built from its disk has any. */
    ARRAY(ftree_time) breaks;
    ftree_time kept_from; /* Such a tree may leave out samples back to this; else it is TIME_MAX. */
} tree_motion;

/* These return NULL when memory has run out. `joint` may be NULL. */
tree_motion *motion_create(const ftree_joint *joint, node_id rest_parent, size_t *total_bytes);
/* Copies all but the definition, which is `joint` and `rest_parent`. */
tree_motion *motion_copy(const tree_motion *motion, const ftree_joint *joint, node_id rest_parent);
void motion_destroy(tree_motion *motion);

/* Drops what was set aside for a jump. */
void motion_forget_jump(tree_motion *motion);
/* Drops the samples and the earlier links. */
void motion_clear(tree_motion *motion);

/* True if the parent may depend on the instant. */
static inline bool motion_changes_parent(const tree_motion *motion) {
    return motion &&
           (motion->history.extras || motion->spans.count || motion->static_from != TIME_MIN);
}

/* Returns the instant from which the history's length is counted back. */
static inline ftree_time motion_reached(const tree_motion *motion) {
    ftree_time newest = motion->restored ? TIME_MIN : motion->history.newest;
    return newest > motion->static_from ? newest : motion->static_from;
}

/* Calls `visit` with each parent that a sample or a span has. It may repeat one. */
typedef void parent_visitor(void *context, node_id parent);
void motion_visit_parents(const tree_motion *motion, parent_visitor *visit, void *context);
/* Gives the samples and spans that have the parent `from` the parent `to`. */
void motion_replace_parent(tree_motion *motion, node_id from, node_id to);

bool motion_breaks_before(const tree_motion *motion, ftree_time stamp);

/* The span that holds at `instant`, or NULL. */
tree_span *motion_span_at(const tree_motion *motion, ftree_time instant);
/* The first instant after `instant` at which a static link begins or ends, or TIME_MAX. */
ftree_time motion_next_relink(const tree_motion *motion, ftree_time instant);
/* Ends each span at the first of these samples that falls inside it. */
void motion_cut_spans(tree_motion *motion, const history_sample *samples, uint32_t count);
/* Drops the spans that ended by `horizon`. */
void motion_expire_spans(tree_motion *motion, ftree_time horizon);

/* Records that a sample has arrived. `writer` may be NULL. */
void motion_record_arrival(tree_motion *motion, const tree_writer *writer, ftree_time now);

#endif
