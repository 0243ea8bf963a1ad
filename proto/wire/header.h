/* The first bytes of a msgpack value, which give its size. */
#ifndef PROTO_WIRE_HEADER_H
#define PROTO_WIRE_HEADER_H

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline uint64_t big_endian(const unsigned char *at, size_t size) {
    uint64_t bits = 0;
    if (size == sizeof bits) {
        memcpy(&bits, at, sizeof bits);
        return be64toh(bits);
    }
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | at[i];
    return bits;
}

/* What follows a first byte from 0xc0 to 0xdf. */
typedef struct wire_format {
    uint8_t length_bytes; /* The size of a big-endian length. */
    uint8_t fixed_bytes;
    uint8_t values; /* Values for each unit of that length, or 0 if it counts bytes. */
} wire_format;

static const wire_format wire_formats[32] = {
    [0x04] = {1, 0, 0}, {2, 0, 0}, {4, 0, 0},                        /* bin */
    {1, 1, 0},          {2, 1, 0}, {4, 1, 0},                        /* ext */
    {0, 4, 0},          {0, 8, 0},                                   /* float */
    {0, 1, 0},          {0, 2, 0}, {0, 4, 0}, {0, 8, 0},             /* uint */
    {0, 1, 0},          {0, 2, 0}, {0, 4, 0}, {0, 8, 0},             /* int */
    {0, 2, 0},          {0, 3, 0}, {0, 5, 0}, {0, 9, 0}, {0, 17, 0}, /* fixext */
    {1, 0, 0},          {2, 0, 0}, {4, 0, 0},                        /* str */
    {2, 0, 1},          {4, 0, 1}, {2, 0, 2}, {4, 0, 2},             /* array, map */
};

typedef struct wire_header {
    uint64_t size; /* The size of the value, without the values nested in it. */
    uint64_t values;
    bool nests;
} wire_header;

/* Returns false if the header has not fully arrived. */
static inline bool header_read(const unsigned char *at, size_t available, wire_header *out) {
    unsigned first = *at;
    if (first < 0x80 || first >= 0xe0) {
        *out = (wire_header){1, 0, false};
    } else if (first < 0xa0) {
        *out = (wire_header){1, (uint64_t)(first & 15) * (first < 0x90 ? 2 : 1), true};
    } else if (first < 0xc0) {
        *out = (wire_header){1 + (first & 31), 0, false};
    } else if (first == 0xcb) {
        /* Most values are doubles, so they skip the table. */
        *out = (wire_header){9, 0, false};
    } else {
        wire_format form = wire_formats[first - 0xc0];
        if (available <= form.length_bytes)
            return false;
        uint64_t length = big_endian(at + 1, form.length_bytes);
        *out = (wire_header){1U + form.length_bytes + form.fixed_bytes + (form.values ? 0 : length),
                             length * form.values, form.values > 0};
    }
    return true;
}

/* Returns the size of the unsigned integer at `at`, or 0 if it is none or has not all arrived. */
static inline size_t header_read_count(const unsigned char *at, size_t available, uint64_t *count) {
    if (available == 0)
        return 0;
    size_t size = *at >= 0xcc && *at <= 0xcf ? 1U << (*at - 0xcc) : 0;
    if ((size == 0 && *at >= 0x80) || available <= size)
        return 0;
    *count = size ? big_endian(at + 1, size) : *at;
    return 1 + size;
}

#endif
