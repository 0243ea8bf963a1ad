#include "proto/wire/scan.h"
#include "core/base/assert.h"

#include "proto/wire/header.h"

static bool starts_message(unsigned first, wire_header head) {
    return ((first & 0xf0) == 0x90 || first == 0xdc || first == 0xdd) &&
           (head.values == 3 || head.values == 4);
}

scan_result scan_message(wire_scan *scan, const char *bytes, size_t available, size_t max_size) {
    while (scan->pending > 0) {
        const unsigned char *at = (const unsigned char *)bytes + scan->size;
        wire_header head;
        if (scan->size >= available || !header_read(at, available - scan->size, &head))
            return SCAN_PARTIAL;
        if (*at == 0xc1 || (scan->size == 0 && !starts_message(*at, head)))
            return SCAN_NOT_RPC;
        uint64_t pending_after = scan->pending - 1;
        if (scan->size + head.size + pending_after + head.values > max_size)
            return SCAN_TOO_LARGE;

        if (head.nests) {
            ASSERT(scan->depth <= MAX_NESTING);
            while (scan->depth > 0 && scan->closes_at[scan->depth - 1] > pending_after)
                scan->depth--;
            if (scan->depth == MAX_NESTING)
                scan->verdict = SCAN_TOO_DEEP;
            else
                scan->closes_at[scan->depth++] = (uint32_t)pending_after;
        }
        scan->size += head.size;
        scan->pending = pending_after + head.values;
        scan->values++;
    }
    if (scan->size > available)
        return SCAN_PARTIAL;
    return scan->values > MAX_VALUES ? SCAN_TOO_MANY_VALUES : scan->verdict;
}
