/* Estimates a link's usual interval between samples, by which gaps are recognised. */
#ifndef CORE_TREE_STORAGE_INTERVAL_H
#define CORE_TREE_STORAGE_INTERVAL_H

#include <stddef.h>
#include <stdint.h>

enum {
    GAP_FACTOR = 10,   /* an interval is a gap if it is over this many times the usual one */
    MAX_INTERVALS = 31 /* a longer history is estimated from a selection of its intervals */
};

/* Returns the length above which an interval is a gap, in nanoseconds. It sorts the intervals. */
uint64_t interval_gap_threshold(uint64_t *intervals, size_t count);

#endif
