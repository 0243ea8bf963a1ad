/* Arithmetic on instants that cannot overflow, though they span all of int64. */
#ifndef CORE_TREE_INSTANT_H
#define CORE_TREE_INSTANT_H

#include <frametree/error.h>

#define DAWN INT64_MIN
#define DUSK INT64_MAX
#define SECOND INT64_C(1000000000)

/* Nanoseconds from `early` to `late`, which must be in that order. */
static inline uint64_t instant_gap(ftree_time early, ftree_time late) {
    return (uint64_t)late - (uint64_t)early;
}

/* Stops at DAWN. */
static inline ftree_time instant_before(ftree_time instant, uint64_t nanoseconds) {
    return instant_gap(DAWN, instant) < nanoseconds ? DAWN
                                                    : (ftree_time)((uint64_t)instant - nanoseconds);
}

/* Of seconds that are not negative. */
static inline uint64_t duration_nanoseconds(double seconds) {
    return seconds < 1.8e10 ? (uint64_t)(seconds * 1e9 + 0.5) : UINT64_MAX;
}

static inline double duration_seconds(uint64_t nanoseconds) {
    return (double)nanoseconds / 1e9;
}

#endif
