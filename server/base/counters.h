/* Counts and times requests and commits, for `metrics`. Only the loop thread uses it. Times are
 * those of uv_hrtime, and zeroed counters are ready for use. */
#ifndef SERVER_BASE_COUNTERS_H
#define SERVER_BASE_COUNTERS_H

#include "core/base/array.h"
#include "proto/messages/methods.h"

#include <uv.h>

enum {
    HISTOGRAM_BOUNDS = 13,
    STATUS_COUNT = FTREE_REFUSED + 1,
    /* A fast lookup takes only a few times as long as reading the clock twice. So one of this many
     * is timed, and the others count with its time. */
    LOOKUPS_PER_TIMING = 17
};

extern const uint64_t histogram_bounds[HISTOGRAM_BOUNDS];

typedef struct histogram {
    uint64_t counts[HISTOGRAM_BOUNDS + 1]; /* Each time is in the first bucket that holds it. */
    double nanoseconds;
} histogram;

typedef struct method_counters {
    histogram latency; /* It holds each request once. */
    uint64_t errors[STATUS_COUNT];
} method_counters;

typedef struct counted_call {
    rpc_method method;
    ftree_status status;
    uint64_t began;
} counted_call;

typedef struct server_counters {
    method_counters methods[METHOD_UNKNOWN + 1];
    ARRAY(counted_call) unsaved; /* The writes of the batch that is being saved. */
    uint64_t untimed_lookups;    /* How many more count with `lookup_time`. */
    uint64_t lookup_time;

    histogram commit_time;
    uint64_t commit_began, commits, failed_commits;
} server_counters;

/* `self` may be NULL. */
void counters_destroy(server_counters *self);

static inline void histogram_add(histogram *self, uint64_t nanoseconds) {
    size_t bucket = 0;
    while (bucket < HISTOGRAM_BOUNDS && nanoseconds > histogram_bounds[bucket])
        bucket++;
    self->counts[bucket]++;
    self->nanoseconds += (double)nanoseconds;
}

/* It does nothing for FTREE_OK. Like a reply, it reports a lack of memory as FTREE_LIMIT. */
static inline void counters_add_error(server_counters *self, rpc_method method,
                                      ftree_status status) {
    if (status != FTREE_OK)
        self->methods[method].errors[ftree_is_refusal(status) ? status : FTREE_LIMIT]++;
}

/* Counts a call whose reply is ready now. */
void counters_add_call(server_counters *self, counted_call call);
/* Counts a call at the next counters_finish_batch. */
void counters_add_batch_call(server_counters *self, counted_call call);
/* Unless `failure` is FTREE_OK, it is the outcome of every call of the batch. */
void counters_finish_batch(server_counters *self, ftree_status failure);

/* `commits` is the saver's count. If that has not risen, there was nothing to save. */
void counters_finish_commit(server_counters *self, uint64_t commits, bool failed);

/* Give the result of the first to the second. */
static inline uint64_t counters_begin_fast_lookup(const server_counters *self) {
    return self->untimed_lookups == 0 ? uv_hrtime() : 0;
}

static inline void counters_add_fast_lookup(server_counters *self, uint64_t began) {
    if (began) {
        self->lookup_time = uv_hrtime() - began;
        self->untimed_lookups = LOOKUPS_PER_TIMING;
    }
    self->untimed_lookups--;
    histogram_add(&self->methods[METHOD_LOOKUP].latency, self->lookup_time);
}

#endif
