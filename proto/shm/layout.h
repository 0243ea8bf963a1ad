/* The layout of the segment: the shared memory in which the daemon keeps a copy of every history.
 * Only the daemon can write to it. It holds offsets from its start, and no pointers.
 *
 * Each moving frame has a slot with two versions of its state. A commit fills the older version,
 * puts new rows where the current version has none, and then advances `sequence`. A reader takes
 * the newest version that is not above `sequence`, and afterwards checks that `sequence` is
 * unchanged. So a daemon that is stopped during a commit does not delay readers. The exception is a
 * commit that must overwrite rows in use, for a late sample: `sequence` is odd while it does so.
 *
 * Definitions, and the offsets of the slots, reach a mirror over its socket. `shape` tells the
 * mirror whether it has all of them. */
#ifndef PROTO_SHM_LAYOUT_H
#define PROTO_SHM_LAYOUT_H

#include "core/base/hash.h"
#include "core/tree/storage/history.h"

#include <stdalign.h>
#include <stdatomic.h>

enum {
    /* Raise this after any change to this file, to the rows, or to hash_bytes. */
    SEGMENT_LAYOUT = 1,
    SEGMENT_ALIGNMENT = 64, /* of every slot and ring */
    SEGMENT_NAME_BUCKETS = 4096
};

/* The `shape` of a segment that the daemon has given up. */
#define SEGMENT_ABANDONED UINT64_MAX

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): lookups read one cache line of it */
typedef struct segment_header {
    uint64_t layout;
    _Atomic uint64_t size;        /* the bytes that a reader should map */
    _Atomic ftree_time heartbeat; /* the daemon's monotonic clock, five times a second */

    alignas(SEGMENT_ALIGNMENT) _Atomic uint64_t sequence; /* each commit adds 2 */
    _Atomic uint64_t shape;      /* it rises when a definition or `size` changes */
    _Atomic uint32_t commits;    /* a futex, which the daemon wakes after each commit */
    _Atomic uint32_t has_extras; /* some version has had SLOT_EXTRAS */

    /* The last `shape` that changed a frame whose name is in this bucket. */
    alignas(SEGMENT_ALIGNMENT) _Atomic uint64_t shape_by_name[SEGMENT_NAME_BUCKETS];
} segment_header;

static inline size_t segment_name_bucket(const char *name) {
    return hash_bytes(0, name, strlen(name)) % SEGMENT_NAME_BUCKETS;
}

enum {
    SLOT_JOINT = 1,       /* the rows are joint_row, and otherwise pose_row */
    SLOT_EXTRAS = 2,      /* a ring of extra_row follows the ring of rows */
    SLOT_HAS_ARRIVAL = 4, /* this and the next are as in tree_motion */
    SLOT_RESTORED = 8
};

/* Members without a comment are as in tree_history and tree_motion. Parents are the daemon's ids.
 */
typedef struct slot_version {
    alignas(SEGMENT_ALIGNMENT) uint64_t sequence; /* of the commit that wrote it */
    uint64_t rows;                                /* the offset of the ring */
    ftree_time oldest, newest;
    double density;
    uint64_t gap_threshold;
    uint32_t first, count, capacity, flags;

    ftree_time arrival, refreshed, extras_until;
    /* The `sequence` of the last commit that did more than drop old rows and append new ones. */
    uint64_t epoch;
    uint64_t dropped; /* the rows that have been dropped in this epoch */
    node_id parent;
} slot_version;

typedef struct segment_slot {
    slot_version versions[2];
} segment_slot;

_Static_assert(sizeof(segment_slot) == 256 && sizeof(pose_row) == 64 && sizeof(joint_row) == 16 &&
                   sizeof(extra_row) == 32,
               "the layout has changed: raise SEGMENT_LAYOUT");

/* Returns the index of the version that holds at `sequence`. */
static inline size_t slot_current(const segment_slot *slot, uint64_t sequence) {
    /* The difference wraps round for a version that is still being written. */
    return sequence - slot->versions[1].sequence < sequence - slot->versions[0].sequence;
}

static inline size_t version_row_size(const slot_version *version) {
    return version->flags & SLOT_JOINT ? sizeof(joint_row) : sizeof(pose_row);
}

/* Returns the bytes that each sample takes in both rings together. */
static inline size_t version_sample_size(const slot_version *version) {
    return version_row_size(version) + (version->flags & SLOT_EXTRAS ? sizeof(extra_row) : 0);
}

static inline uint64_t version_index(const slot_version *version, uint32_t position) {
    uint64_t index = (uint64_t)version->first + position;
    return index < version->capacity ? index : index - version->capacity;
}

/* These two return offsets. Position 0 is the oldest sample. */
static inline uint64_t version_row(const slot_version *version, uint32_t position) {
    return version->rows + version_index(version, position) * version_row_size(version);
}

static inline uint64_t version_extra(const slot_version *version, uint32_t position) {
    return version->rows + (uint64_t)version->capacity * version_row_size(version) +
           version_index(version, position) * sizeof(extra_row);
}

/* ThreadSanitizer refuses fences. It need not see these, which order us against other processes. */
static inline void segment_fence(memory_order order) {
#ifdef __SANITIZE_THREAD__
    atomic_signal_fence(order);
#else
    atomic_thread_fence(order);
#endif
}

#endif
