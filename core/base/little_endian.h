/* Reads integers from the bytes of a file. */
#ifndef CORE_BASE_LITTLE_ENDIAN_H
#define CORE_BASE_LITTLE_ENDIAN_H

#include <stddef.h>
#include <stdint.h>

/* `size` is at most 8. The bytes need not be aligned. */
static inline uint64_t little_endian(const void *bytes, size_t size) {
    uint64_t value = 0;
    while (size > 0)
        value = value << 8 | ((const uint8_t *)bytes)[--size];
    return value;
}

#endif
