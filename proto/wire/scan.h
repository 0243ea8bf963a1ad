/* Finds where a message ends, and whether it is safe to unpack. The scan allocates nothing, while
 * unpacking allocates for any count that a header declares. It resumes where it stopped, so a
 * message that arrives a byte at a time is still read only once. */
#ifndef PROTO_WIRE_SCAN_H
#define PROTO_WIRE_SCAN_H

#include "proto/wire/limits.h"

#include <stddef.h>
#include <stdint.h>

typedef enum scan_result {
    SCAN_PARTIAL,
    SCAN_WHOLE,
    /* The message must not be unpacked, but the next one can be read. */
    SCAN_TOO_DEEP,
    SCAN_TOO_MANY_VALUES,
    /* Nothing more can be read from the stream. */
    SCAN_TOO_LARGE,
    SCAN_NOT_RPC
} scan_result;

typedef struct wire_scan {
    size_t size;      /* The size of the values so far, including bytes that have not arrived. */
    uint64_t pending; /* Values that headers have declared, and that have not begun. */
    uint32_t values, depth;
    scan_result verdict;
    uint32_t closes_at[MAX_NESTING]; /* `pending` at the end of each open array or map */
} wire_scan;

static inline void scan_reset(wire_scan *scan) {
    scan->size = scan->values = scan->depth = 0;
    scan->pending = 1;
    scan->verdict = SCAN_WHOLE;
}

/* `bytes` is the start of the message each time. Once it is whole, `scan->size` is its size. */
scan_result scan_message(wire_scan *scan, const char *bytes, size_t available, size_t max_size);

#endif
