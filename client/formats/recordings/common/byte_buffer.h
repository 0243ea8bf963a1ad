/* A growing buffer of little-endian values, for the formats that are written. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_BYTE_BUFFER_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_BYTE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A zeroed buffer is empty. Release one with free(items). */
typedef struct byte_buffer {
    uint8_t *items;
    size_t count, capacity;
    bool failed; /* memory ran out, so some values are missing */
} byte_buffer;

void bytes_append(byte_buffer *out, const void *data, size_t size);
void bytes_integer(byte_buffer *out, uint64_t value, size_t size);
/* A length of four bytes, and then the text without a terminator. */
void bytes_text(byte_buffer *out, const char *text);
/* Overwrites an integer that was appended at that offset. */
void bytes_patch(byte_buffer *out, size_t at, uint64_t value, size_t size);

#endif
