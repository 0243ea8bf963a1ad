#include "client/formats/recordings/common/byte_buffer.h"

#include "core/base/array.h"

#include <string.h>

void bytes_append(byte_buffer *out, const void *data, size_t size) {
    out->failed = out->failed || !array_reserve(out, out->count + size);
    if (out->failed || size == 0)
        return;
    memcpy(out->items + out->count, data, size);
    out->count += size;
}

static void encode(uint8_t *to, uint64_t value, size_t size) {
    for (size_t i = 0; i < size; i++)
        to[i] = (uint8_t)(value >> 8 * i);
}

void bytes_integer(byte_buffer *out, uint64_t value, size_t size) {
    uint8_t encoded[8];
    encode(encoded, value, sizeof encoded);
    bytes_append(out, encoded, size);
}

void bytes_text(byte_buffer *out, const char *text) {
    bytes_integer(out, strlen(text), 4);
    bytes_append(out, text, strlen(text));
}

void bytes_patch(byte_buffer *out, size_t at, uint64_t value, size_t size) {
    if (!out->failed)
        encode(out->items + at, value, size);
}
