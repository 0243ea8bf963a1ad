#include "proto/scan.h"

#include <stdbool.h>

/* What follows a first byte from 0xc0 to 0xdf. */
typedef struct format {
    uint8_t length_bytes; /* a big-endian length */
    uint8_t fixed_bytes;
    uint8_t values; /* for each unit of that length; 0 if the length counts bytes */
} format;

static const format formats[32] = {
    [0x04] = {1, 0, 0}, {2, 0, 0}, {4, 0, 0},                        /* bin */
    {1, 1, 0},          {2, 1, 0}, {4, 1, 0},                        /* ext */
    {0, 4, 0},          {0, 8, 0},                                   /* float */
    {0, 1, 0},          {0, 2, 0}, {0, 4, 0}, {0, 8, 0},             /* uint */
    {0, 1, 0},          {0, 2, 0}, {0, 4, 0}, {0, 8, 0},             /* int */
    {0, 2, 0},          {0, 3, 0}, {0, 5, 0}, {0, 9, 0}, {0, 17, 0}, /* fixext */
    {1, 0, 0},          {2, 0, 0}, {4, 0, 0},                        /* str */
    {2, 0, 1},          {4, 0, 1}, {2, 0, 2}, {4, 0, 2},             /* array, map */
};

typedef struct header {
    uint64_t size; /* of the whole value, less the values in it */
    uint64_t values;
    bool nests;
} header;

/* False if its length has not all arrived. */
static inline bool read_header(const unsigned char *at, size_t available, header *out) {
    unsigned first = *at;
    if (first < 0x80 || first >= 0xe0) {
        *out = (header){1, 0, false};
    } else if (first < 0xa0) {
        *out = (header){1, (uint64_t)(first & 15) * (first < 0x90 ? 2 : 1), true};
    } else if (first < 0xc0) {
        *out = (header){1 + (first & 31), 0, false};
    } else {
        format form = formats[first - 0xc0];
        if (available <= form.length_bytes)
            return false;
        uint64_t length = 0;
        for (int i = 1; i <= form.length_bytes; i++)
            length = length << 8 | at[i];
        *out = (header){1U + form.length_bytes + form.fixed_bytes + (form.values ? 0 : length),
                        length * form.values, form.values > 0};
    }
    return true;
}

static bool starts_message(unsigned first, header head) {
    return ((first & 0xf0) == 0x90 || first == 0xdc || first == 0xdd) &&
           (head.values == 3 || head.values == 4);
}

scan_result scan_message(wire_scan *scan, const char *bytes, size_t available, size_t max_size) {
    while (scan->owed > 0) {
        const unsigned char *at = (const unsigned char *)bytes + scan->size;
        header head;
        if (scan->size >= available || !read_header(at, available - scan->size, &head))
            return SCAN_PARTIAL;
        if (*at == 0xc1 || (scan->size == 0 && !starts_message(*at, head)))
            return SCAN_NOT_RPC;
        uint64_t owed_after = scan->owed - 1;
        if (scan->size + head.size + owed_after + head.values > max_size)
            return SCAN_TOO_LARGE;

        if (head.nests) {
            while (scan->depth > 0 && scan->closes_at[scan->depth - 1] > owed_after)
                scan->depth--;
            if (scan->depth == MAX_NESTING)
                scan->verdict = SCAN_TOO_DEEP;
            else
                scan->closes_at[scan->depth++] = (uint32_t)owed_after;
        }
        scan->size += head.size;
        scan->owed = owed_after + head.values;
        scan->values++;
    }
    if (scan->size > available)
        return SCAN_PARTIAL;
    return scan->values > MAX_VALUES ? SCAN_TOO_MANY_VALUES : scan->verdict;
}
