/* Two copies of a tree, so that readers never wait for the one writer (the "left-right" scheme).
 *
 * Readers use the front copy. The writer changes the back one, swaps them, waits until the last
 * reader has left the old front, and makes the same changes there. */
#ifndef CLIENT_LIB_MIRROR_LEFT_RIGHT_H
#define CLIENT_LIB_MIRROR_LEFT_RIGHT_H

#include "client/lib/channel.h"
#include "client/lib/mirror/side.h"

#include <frametree/tree.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>

enum {
    LEFT_RIGHT_STRIPE_BITS = 6,
    CACHE_LINES = 128 /* two cache lines, because processors fetch them in pairs */
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps the threads apart */
typedef struct left_right {
    /* Each reader increments a counter on a cache line that few other threads share. */
    struct {
        alignas(CACHE_LINES) atomic_uint of_side[2];
    } readers[1 << LEFT_RIGHT_STRIPE_BITS];
    alignas(CACHE_LINES) atomic_uint front;
    mirror_side sides[2];

    /* Only the writer uses the members below. */
    alignas(CACHE_LINES) ftree_tree_options options;
    wire_buffer log; /* the changes that the back copy has and the front lacks */
    msgpack_zone zone;
    bool in_sync;    /* the back copy has had every change since a reset */
    bool whole;      /* it is also not in the middle of an update */
    bool unverified; /* the back may have a frame without a root */
    /* When the last message was packed, on the daemon's clock and as estimated on ours. */
    ftree_time daemon_clock, packed;
    uint64_t generation; /* of the last reset */
    bool log_changes; /* the log changes the tree, and not just the `shape` that it has reached */
    /* A swap sets these, and the caller clears them. */
    bool swapped, front_changed;

    /* The caller sets these before a connection's first message. */
    int segment;  /* the descriptor of the shared memory, which is borrowed, or -1 */
    double asked; /* when the feed was asked for */
    ftree_time clock_offset;
} left_right;

/* `self` must be zeroed. Call left_right_destroy even if this fails. */
ftree_status left_right_create(left_right *self, ftree_error *error);
void left_right_destroy(left_right *self);

/* ---- The writer ---- */

/* Prepares for a new connection, whose first message must be a reset. `history` is the daemon's, in
 * seconds. */
void left_right_restart(left_right *self, double history);
/* Takes a `changes` notification, which the daemon packed no sooner than `earliest` seconds on our
 * monotonic clock. A failure goes to its decoder. */
void left_right_apply(left_right *self, channel_message *message, double earliest);
/* Makes the changes so far visible to readers. It does nothing while an update is incomplete. */
void left_right_publish(left_right *self, wire_decoder *decoder);

static inline const mirror_side *left_right_front(const left_right *self) {
    return &self->sides[atomic_load_explicit(&self->front, memory_order_relaxed)];
}

/* ---- Readers ---- */

/* Starts a read of `*front`. Pass the result to left_right_leave to end it. */
static inline atomic_uint *left_right_enter(left_right *self, const mirror_side **front) {
    size_t stripe = (uint64_t)pthread_self() * 0x9e3779b97f4a7c15U >> (64 - LEFT_RIGHT_STRIPE_BITS);
    for (;;) {
        unsigned side = atomic_load(&self->front);
        atomic_uint *count = &self->readers[stripe].of_side[side];
        atomic_fetch_add(count, 1);
        if (atomic_load(&self->front) == side) {
            *front = &self->sides[side];
            return count;
        }
        atomic_fetch_sub(count, 1);
    }
}

static inline void left_right_leave(atomic_uint *count) {
    atomic_fetch_sub_explicit(count, 1, memory_order_release);
}

#endif
