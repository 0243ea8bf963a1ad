/* The system's clocks, in nanoseconds. */
#ifndef CORE_BASE_CLOCK_H
#define CORE_BASE_CLOCK_H

#include "core/base/instant.h"

#include <time.h>

static inline ftree_time clock_nanoseconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (ftree_time)now.tv_sec * SECOND + now.tv_nsec;
}

static inline ftree_time wall_clock_now(void) {
    return clock_nanoseconds(CLOCK_REALTIME);
}

/* These two are for the clocks of ftree_tree_options. */
static inline ftree_time read_wall_clock(void *unused) {
    (void)unused;
    return wall_clock_now();
}

static inline ftree_time read_monotonic_clock(void *unused) {
    (void)unused;
    return clock_nanoseconds(CLOCK_MONOTONIC);
}

#endif
