#include "core/tree/storage/interval.h"

/* Samples that arrive in a burst are stamped closer than this, whatever the sensor's rate. */
#define BURST_NANOSECONDS 100000

static void sort(uint64_t *values, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t value = values[i];
        size_t at = i;
        for (; at > 0 && values[at - 1] > value; at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
}

/* The usual interval is the median, which holes do not move. Intervals within bursts are left out
 * if at least two others remain. */
uint64_t interval_gap_threshold(uint64_t *intervals, size_t count) {
    if (count == 0)
        return UINT64_MAX;
    sort(intervals, count);
    size_t first = 0;
    while (first < count && intervals[first] < BURST_NANOSECONDS)
        first++;
    if (count - first < 2)
        first = 0;
    uint64_t median = intervals[first + (count - first - 1) / 2];
    return median < UINT64_MAX / GAP_FACTOR ? median * GAP_FACTOR : UINT64_MAX;
}
