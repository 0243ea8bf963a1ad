#include "client/apps/fleet/wire/bytes.h"

#include "client/apps/fleet/base/log.h"
#include "core/base/little_endian.h"
#include "core/base/name.h"

#include <math.h>

void put_bytes(byte_buffer *out, const void *bytes, size_t size) {
    if (size == 0)
        return;
    require_memory(array_reserve(out, out->count + size));
    memcpy(out->items + out->count, bytes, size);
    out->count += size;
}

void put_uint(byte_buffer *out, uint64_t value, size_t size) {
    require_memory(array_reserve(out, out->count + size));
    for (; size > 0; size--, value >>= 8)
        out->items[out->count++] = (uint8_t)value;
}

void put_double(byte_buffer *out, double value) {
    put_doubles(out, &value, 1);
}

void put_doubles(byte_buffer *out, const void *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, (const char *)values + i * sizeof bits, sizeof bits);
        put_uint(out, bits, sizeof bits);
    }
}

void put_name(byte_buffer *out, const char *name) {
    put_bytes(out, name ? name : "", name ? strlen(name) + 1 : 1);
}

/* Returns NULL if there are too few bytes. */
static const uint8_t *take(byte_reader *in, size_t size) {
    in->failed |= size > in->left;
    if (in->failed)
        return NULL;
    in->at += size;
    in->left -= size;
    return in->at - size;
}

uint64_t get_uint(byte_reader *in, size_t size) {
    const uint8_t *bytes = take(in, size);
    return bytes ? little_endian(bytes, size) : 0;
}

unsigned get_choice(byte_reader *in, unsigned highest) {
    unsigned value = (unsigned)get_uint(in, 1);
    in->failed |= value > highest;
    return in->failed ? 0 : value;
}

double get_double(byte_reader *in) {
    uint64_t bits = get_uint(in, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    in->failed |= !isfinite(value);
    return in->failed ? 0 : value;
}

void get_doubles(byte_reader *in, void *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        double value = get_double(in);
        memcpy((char *)values + i * sizeof value, &value, sizeof value);
    }
}

const char *get_name(byte_reader *in) {
    size_t length = in->left ? strnlen((const char *)in->at, in->left) : 0;
    const char *name = (const char *)take(in, length + 1);
    if (!name || length == 0)
        return NULL;
    in->failed |= name[0] == '/' || name_check(name, "frame", NULL) != FTREE_OK;
    return in->failed ? NULL : name;
}
