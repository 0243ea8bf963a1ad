/* Arithmetic on instants. It cannot overflow, although instants span all of int64. */
#ifndef CORE_BASE_INSTANT_H
#define CORE_BASE_INSTANT_H

#include <frametree/error.h>

#define TIME_MIN INT64_MIN
#define TIME_MAX INT64_MAX
#define SECOND INT64_C(1000000000)
#define HOUR (3600 * SECOND)

/* Nanoseconds from `early` to `late`, which must be in that order. */
static inline uint64_t instant_distance(ftree_time early, ftree_time late) {
    return (uint64_t)late - (uint64_t)early;
}

/* Nanoseconds between two instants in either order. */
static inline uint64_t instant_separation(ftree_time a, ftree_time b) {
    return a < b ? instant_distance(a, b) : instant_distance(b, a);
}

/* Subtracts a duration, and saturates at TIME_MIN. */
static inline ftree_time instant_before(ftree_time instant, uint64_t nanoseconds) {
    return instant_distance(TIME_MIN, instant) < nanoseconds
               ? TIME_MIN
               : (ftree_time)((uint64_t)instant - nanoseconds);
}

/* Compares two instants for qsort and bsearch. */
static inline int instant_compare(const void *left, const void *right) {
    ftree_time a = *(const ftree_time *)left, b = *(const ftree_time *)right;
    return (a > b) - (a < b);
}

static inline ftree_time instant_earlier(ftree_time a, ftree_time b) {
    return a < b ? a : b;
}

/* Converts seconds, which must not be negative, and saturates at UINT64_MAX. */
static inline uint64_t duration_nanoseconds(double seconds) {
    return seconds < 1.8e10 ? (uint64_t)(seconds * 1e9 + 0.5) : UINT64_MAX;
}

static inline double duration_seconds(uint64_t nanoseconds) {
    return (double)nanoseconds / 1e9;
}

/* Exact decimal seconds without trailing zeros: "12", "-0.5", "1700000000.000000001". */
typedef struct seconds_text {
    char text[24];
} seconds_text;
seconds_text format_seconds(ftree_time instant);

#endif
