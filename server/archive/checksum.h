/* The checksum in the file of the past. Unlike hash_bytes, it must never change. */
#ifndef SERVER_ARCHIVE_CHECKSUM_H
#define SERVER_ARCHIVE_CHECKSUM_H

#include "core/base/little_endian.h"

#include <string.h>

static inline uint64_t checksum_step(uint64_t sum, uint64_t word) {
    sum = (sum ^ word) * 0xff51afd7ed558ccdU;
    return sum ^ sum >> 29;
}

/* Continues `sum` over the bytes. Four lanes keep the multiplier busy. */
static inline uint64_t checksum_add(uint64_t sum, const void *bytes, size_t size) {
    const char *at = bytes;
    uint64_t lanes[4] = {1, 2, 3, 4}, words[4];
    sum = checksum_step(sum, size);
    for (; size >= sizeof words; size -= sizeof words, at += sizeof words) {
        memcpy(words, at, sizeof words);
        for (int i = 0; i < 4; i++)
            lanes[i] = checksum_step(lanes[i], words[i]);
    }
    for (int i = 0; i < 4; i++)
        sum = checksum_step(sum, lanes[i]);
    for (size_t length; size > 0; size -= length, at += length)
        sum = checksum_step(sum, little_endian(at, length = size < 8 ? size : 8));
    return sum;
}

#endif
