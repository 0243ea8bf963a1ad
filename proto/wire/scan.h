/* Finds where a message ends, and whether it is safe to unpack, without allocating: unpacking
 * allocates for whatever count a header declares. The scan resumes where it stopped, so a message
 * that arrives a byte at a time is still read once. */
#ifndef PROTO_WIRE_SCAN_H
#define PROTO_WIRE_SCAN_H

#include "proto/wire/limits.h"

#include <stddef.h>
#include <stdint.h>

typedef enum scan_result {
    SCAN_PARTIAL,
    SCAN_WHOLE,
    /* The message is whole, so the stream can be read on, but it must not be unpacked. */
    SCAN_TOO_DEEP,
    SCAN_TOO_MANY_VALUES,
    /* The stream cannot be read on. */
    SCAN_TOO_LARGE,
    SCAN_NOT_RPC
} scan_result;

typedef struct wire_scan {
    size_t size;   /* of the values so far, with any bytes that they still wait for */
    uint64_t owed; /* values that headers have declared, and that have not begun */
    uint32_t values, depth;
    scan_result verdict;
    uint32_t closes_at[MAX_NESTING]; /* `owed` at the end of each open array or map */
} wire_scan;

static inline void scan_reset(wire_scan *scan) {
    scan->size = scan->values = scan->depth = 0;
    scan->owed = 1;
    scan->verdict = SCAN_WHOLE;
}

/* `bytes` is the start of the message each time. Once it is whole, `scan->size` is its size. */
scan_result scan_message(wire_scan *scan, const char *bytes, size_t available, size_t max_size);

#endif
