/* One frame's samples, in a ring buffer in order of stamp. Position 0 is the oldest sample.
 *
 * A row holds a stamp and a pose, which is one cache line, or a stamp and a joint's position.
 * Joints that are sent together may share one ring, whose rows hold the stamp and all their
 * positions; see shared_ring.h. Few frames ever change their parent or have a scale, so those two
 * go in a second ring, `extras`, which exists only while some sample needs it. */
#ifndef CORE_TREE_STORAGE_HISTORY_H
#define CORE_TREE_STORAGE_HISTORY_H

#include "core/base/assert.h"
#include "core/base/instant.h"

#include <frametree/math.h>

#include <stddef.h>

enum {
    HISTORY_MAX_SAMPLES = 100000
};

/* A frame's place in the tree's array of nodes. */
typedef uint32_t node_id;
#define NO_NODE UINT32_MAX

typedef struct pose_row {
    ftree_time stamp;
    ftree_pose pose;
} pose_row;

typedef struct joint_row {
    ftree_time stamp;
    double position;
} joint_row;

typedef struct extra_row {
    ftree_vec3 scale;
    node_id parent;
} extra_row;

/* A copy of one sample, with all its parts. */
typedef struct history_sample {
    ftree_time stamp;
    node_id parent;
    union {
        ftree_trs trs;
        double position;
    };
} history_sample;

/* The header of a ring that several joints' histories use. The rows follow it. */
typedef struct shared_ring {
    size_t bytes;
    uint32_t users, columns;
} shared_ring;

typedef struct tree_history {
    char *rows;
    ftree_time oldest, newest; /* TIME_MAX and TIME_MIN while it is empty */
    double density;            /* samples per nanosecond, for estimating a position */
    uint64_t gap_threshold;    /* a longer interval is a gap */
    uint32_t first, count, capacity, row_size;
    uint32_t position_offset;       /* of a joint's position in a row; 0 for rows of poses */
    uint32_t writes_since_estimate; /* samples added or cut since `gap_threshold` was computed */
    extra_row *extras;
    shared_ring *shared;     /* NULL if the rows are this history's own */
    node_id parent;          /* the newest sample's; without `extras`, every sample's */
    ftree_time extras_until; /* samples after this have `parent` and no scale */
    size_t *total_bytes;     /* the memory of all histories, which this one updates */
} tree_history;

static inline bool history_is_joint(const tree_history *history) {
    return history->position_offset != 0;
}

/* The size of a row that is not shared, which is also its size on the wire. */
static inline uint32_t history_own_row_size(const tree_history *history) {
    return history_is_joint(history) ? sizeof(joint_row) : sizeof(pose_row);
}

static inline uint32_t history_slot(const tree_history *history, uint32_t position) {
    ASSERT(position <= history->capacity);
    uint32_t slot = history->first + position;
    return slot < history->capacity ? slot : slot - history->capacity;
}

static inline void *history_row(const tree_history *history, uint32_t position) {
    return history->rows + (size_t)history_slot(history, position) * history->row_size;
}

static inline ftree_time history_stamp(const tree_history *history, uint32_t position) {
    return *(const ftree_time *)history_row(history, position);
}

static inline double *history_position_in(const tree_history *history, const void *row) {
    return (double *)((char *)row + history->position_offset);
}

static inline double history_position(const tree_history *history, uint32_t position) {
    return *history_position_in(history, history_row(history, position));
}

/* Copies one sample as a pose_row or a joint_row. */
void history_copy_row(const tree_history *history, uint32_t position, void *row);

static inline node_id history_parent(const tree_history *history, uint32_t position) {
    return history->extras ? history->extras[history_slot(history, position)].parent
                           : history->parent;
}

/* It ends, and stays within the ring, even if another process is changing the stamps. */
uint32_t history_search(const tree_history *history, ftree_time instant, uint32_t estimate);

/* Returns the position that history_find would give if the stamps were evenly spaced. */
static inline uint32_t history_estimate(const tree_history *history, ftree_time instant) {
    uint32_t estimate =
        (uint32_t)((double)instant_distance(history->oldest, instant) * history->density);
    return estimate < history->count - 2 ? estimate : history->count - 2;
}

/* Returns the position of the last sample at or before `instant`. The time taken is logarithmic in
 * the error of the estimate. */
static inline uint32_t history_find(const tree_history *history, ftree_time instant) {
    ASSERT(history->oldest <= instant && instant < history->newest);
    uint32_t estimate = history_estimate(history, instant);
    if (history_stamp(history, estimate) <= instant &&
        instant < history_stamp(history, estimate + 1))
        return estimate;
    return history_search(history, instant, estimate);
}

/* Returns how far `instant` lies between two stamps, from 0 to 1. */
static inline double history_fraction(ftree_time from, ftree_time to, ftree_time instant) {
    return (double)instant_distance(from, instant) / (double)instant_distance(from, to);
}

/* Returns the nanoseconds between the sample at `position` and the next. */
static inline uint64_t history_interval(const tree_history *history, uint32_t position) {
    return instant_distance(history_stamp(history, position), history_stamp(history, position + 1));
}

/* How many samples are earlier than `instant`. */
uint32_t history_count_before(const tree_history *history, ftree_time instant);
history_sample history_get(const tree_history *history, uint32_t position);

tree_history history_make(bool joint, size_t *total_bytes);
/* Drops the samples and frees the rings. The history stays usable. */
void history_clear(tree_history *history);
/* Drops the samples and keeps the rings, so that a plan that was reserved still fits. */
void history_reset(tree_history *history);
bool history_copy(tree_history *to, const tree_history *from);

/* ---- Adding samples: plan, reserve, then merge, which cannot fail ---- */

/* How a merge will go. The samples must be in strictly rising order of stamp. Those before the
 * horizon, old or new, are dropped. */
typedef struct history_plan {
    const history_sample *samples;
    uint32_t count;
    uint32_t expired; /* present samples that are before the horizon */
    uint32_t capacity;
    bool has_extras; /* the samples need `extras` */
    size_t growth;   /* bytes */
} history_plan;

history_plan history_plan_merge(const tree_history *history, const history_sample *samples,
                                size_t count, ftree_time horizon);
bool history_reserve(tree_history *history, const history_plan *plan);
/* A sample with a stamp that is already there replaces that one. */
void history_merge(tree_history *history, const history_plan *plan);

/* ---- Appending, for a sample that is newer than all others and needs no extras ---- */

/* True if a sample fits without allocating, once those before `horizon` have been dropped. */
static inline bool history_has_room(const tree_history *history, ftree_time horizon) {
    return history->oldest < horizon ||
           (history->count < history->capacity && history->count < HISTORY_MAX_SAMPLES);
}

/* Drops the samples before `horizon`, and adds a row. The caller fills in its pose or positions,
 * and then calls history_end_append. */
void *history_begin_append(tree_history *history, ftree_time stamp, ftree_time horizon);
void history_end_append(tree_history *history);

/* True if most of the ring is unused, so that it should shrink. */
static inline bool history_is_sparse(const tree_history *history) {
    return history->capacity / 4 > history->count + 16;
}

/* Moves the samples to a ring of their own with this capacity. False when memory has run out. */
bool history_resize(tree_history *history, uint32_t capacity);
/* Frees the rings, or leaves a shared one, without updating the history. */
void history_release_rings(const tree_history *history);

/* Plans, reserves and merges. Returns false when memory has run out. */
bool history_add(tree_history *history, const history_sample *samples, size_t count);
/* Gives an empty history `count` rows, which may be more than HISTORY_MAX_SAMPLES. It takes over
 * both arrays, which are from malloc. Without `extras`, every sample has `parent`. */
void history_adopt(tree_history *history, void *rows, extra_row *extras, uint32_t count,
                   node_id parent);
/* Gives the samples that have the parent `from` the parent `to`. */
void history_replace_parent(tree_history *history, node_id from, node_id to);

/* Keeps only the positions from `begin` up to, but not including, `end`. */
void history_keep(tree_history *history, uint32_t begin, uint32_t end);

#endif
