/* The state of a frame that changes over time: its samples, its joint, and the static links that
 * `reparent` has replaced. A static frame that was never reparented with a stamp has none. */
#ifndef CORE_TREE_STORAGE_MOTION_H
#define CORE_TREE_STORAGE_MOTION_H

#include "core/base/array.h"
#include "core/tree/storage/history.h"

#include <frametree/types.h>

enum {
    MOTION_MAX_SPANS = 10000,
    MOTION_MAX_PUBLISHERS = 8
};

typedef struct tree_joint {
    ftree_joint definition; /* with a unit axis; its strings point into `names` */
    uint32_t hash;          /* of its name */
    /* Derived by mimics_link. */
    double rest_position;
    node_id leader, first_follower, next_follower;
    char names[];
} tree_joint;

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

typedef struct tree_motion {
    tree_history history;
    tree_joint *joint;
    ARRAY(tree_span) spans; /* in order; a span overrides the samples */
    ftree_time static_from; /* when the present static link began; else TIME_MIN */
    node_id rest_parent;    /* the rest pose applies only under this parent */
    bool has_arrival;       /* a sample arrived, at `arrival` on the monotonic clock */
    bool restored;          /* the one sample is from before a restart */
    bool stamp_given;       /* the newest sample was stamped by its publisher */
    ftree_time arrival;
    ARRAY(tree_publisher) publishers;
} tree_motion;

/* These return NULL when memory has run out. `joint` may be NULL. */
tree_motion *motion_create(const ftree_joint *joint, node_id rest_parent, size_t *total_bytes);
/* Copies the motion of a frame that is not a joint. */
tree_motion *motion_copy(const tree_motion *motion);
void motion_destroy(tree_motion *motion);

/* Drops the samples and the earlier links. */
void motion_clear(tree_motion *motion);

/* True if the parent may depend on the instant. */
static inline bool motion_changes_parent(const tree_motion *motion) {
    return motion &&
           (motion->history.extras || motion->spans.count || motion->static_from != TIME_MIN);
}

/* The span that holds at `instant`, or NULL. */
tree_span *motion_span_at(const tree_motion *motion, ftree_time instant);
/* The first instant after `instant` at which a static link begins or ends, or TIME_MAX. */
ftree_time motion_next_relink(const tree_motion *motion, ftree_time instant);
/* Drops the spans that ended by `horizon`. */
void motion_expire_spans(tree_motion *motion, ftree_time horizon);

/* Records that a sample has arrived. `writer` may be NULL. */
void motion_record_arrival(tree_motion *motion, const tree_writer *writer, ftree_time now);

#endif
