/* One frame's samples, in order of stamp, in a ring. Positions count from the oldest sample.
 *
 * A row holds a stamp and a pose (one cache line), or a stamp and a joint's position. Few frames
 * ever change their parent or have a scale, so those go in a second ring that exists only while it
 * is needed. */
#ifndef CORE_TREE_STORAGE_HISTORY_H
#define CORE_TREE_STORAGE_HISTORY_H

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

/* A sample outside its ring. */
typedef struct history_sample {
    ftree_time stamp;
    node_id parent;
    union {
        ftree_trs trs;
        double position;
    };
} history_sample;

typedef struct tree_history {
    char *rows;
    extra_row *extras;
    ftree_time oldest, newest; /* TIME_MAX and TIME_MIN while it is empty */
    double density;            /* samples a nanosecond, from which a position is guessed */
    uint32_t first, count, capacity, row_size;
    node_id parent;          /* of the newest sample; without `extras`, of them all */
    ftree_time varied_until; /* later samples have that parent and no scale */
    size_t *ledger;          /* the bytes of all histories, kept up to date */
} tree_history;

static inline bool history_is_joint(const tree_history *history) {
    return history->row_size == sizeof(joint_row);
}

static inline uint32_t history_slot(const tree_history *history, uint32_t position) {
    uint32_t slot = history->first + position;
    return slot < history->capacity ? slot : slot - history->capacity;
}

static inline void *history_row(const tree_history *history, uint32_t position) {
    return history->rows + (size_t)history_slot(history, position) * history->row_size;
}

static inline ftree_time history_stamp(const tree_history *history, uint32_t position) {
    return *(const ftree_time *)history_row(history, position);
}

static inline node_id history_parent(const tree_history *history, uint32_t position) {
    return history->extras ? history->extras[history_slot(history, position)].parent
                           : history->parent;
}

uint32_t history_search(const tree_history *history, ftree_time instant, uint32_t guess);

/* Where history_find would find the sample if the stamps were regular. */
static inline uint32_t history_guess(const tree_history *history, ftree_time instant) {
    uint32_t guess =
        (uint32_t)((double)instant_distance(history->oldest, instant) * history->density);
    return guess < history->count - 2 ? guess : history->count - 2;
}

/* The last sample at or before `instant`, for oldest <= instant < newest, in time logarithmic in
 * how far off the guess is. */
static inline uint32_t history_find(const tree_history *history, ftree_time instant) {
    uint32_t guess = history_guess(history, instant);
    if (history_stamp(history, guess) <= instant && instant < history_stamp(history, guess + 1))
        return guess;
    return history_search(history, instant, guess);
}

/* How far `instant` is on the way from one stamp to a later one. */
static inline double history_fraction(ftree_time from, ftree_time to, ftree_time instant) {
    return (double)instant_distance(from, instant) / (double)instant_distance(from, to);
}

/* How many samples are earlier than `instant`. */
uint32_t history_count_before(const tree_history *history, ftree_time instant);
history_sample history_get(const tree_history *history, uint32_t position);

tree_history history_make(bool joint, size_t *ledger);
/* Frees the rings; the history stays usable. */
void history_clear(tree_history *history);
/* Drops the samples and keeps the rings, so that a plan that was reserved still fits. */
void history_forget(tree_history *history);
bool history_copy(tree_history *to, const tree_history *from);

/* ---- Adding samples: plan, reserve, then merge, which cannot fail ---- */

/* For samples in strictly rising order of stamp, of which those before `horizon` do not count. */
typedef struct history_plan {
    const history_sample *samples;
    uint32_t count;
    uint32_t expired; /* present samples that are before the horizon */
    uint32_t capacity;
    bool varied;   /* the samples need `extras` */
    size_t growth; /* bytes */
} history_plan;

history_plan history_plan_merge(const tree_history *history, const history_sample *samples,
                                size_t count, ftree_time horizon);
bool history_reserve(tree_history *history, const history_plan *plan);
/* A sample with a stamp that is already there replaces that one. */
void history_merge(tree_history *history, const history_plan *plan);

/* The short way, for a rigid pose under the same parent that is newer than all the samples of a
 * history without extras. Those before `horizon` go. It needs no memory, and so needs room. */
static inline bool history_has_room(const tree_history *history, ftree_time horizon) {
    return history->oldest < horizon ||
           (history->count < history->capacity && history->count < HISTORY_MAX_SAMPLES);
}
void history_append(tree_history *history, ftree_time stamp, const ftree_pose *pose,
                    ftree_time horizon);

/* Plan, reserve and merge in one. */
bool history_add(tree_history *history, const history_sample *samples, size_t count);
/* Keeps positions from `begin` up to `end`. */
void history_keep(tree_history *history, uint32_t begin, uint32_t end);

#endif
