#include "proto/wire/unpack.h"
#include "core/base/assert.h"

#include "proto/wire/decode.h"
#include "proto/wire/header.h"
#include "proto/wire/limits.h"

_Static_assert(sizeof(msgpack_object_kv) == 2 * sizeof(msgpack_object),
               "a map is filled as an array of keys and values");

static inline void set_integer(msgpack_object *out, uint64_t bits, bool negative) {
    out->type = negative ? MSGPACK_OBJECT_NEGATIVE_INTEGER : MSGPACK_OBJECT_POSITIVE_INTEGER;
    out->via.u64 = bits;
}

/* `via.str` sets a bin as well. */
static inline void set_bytes(msgpack_object *out, msgpack_object_type type, const unsigned char *at,
                             size_t size) {
    out->type = type;
    out->via.str.ptr = (const char *)at;
    out->via.str.size = (uint32_t)size;
}

static void set_other(msgpack_object *out, const unsigned char *at, size_t size) {
    unsigned first = *at++;
    size_t skipped = wire_formats[first - 0xc0].length_bytes, rest = size - 1 - skipped;
    if (first <= 0xc3) {
        out->type = first == 0xc0 ? MSGPACK_OBJECT_NIL : MSGPACK_OBJECT_BOOLEAN;
        out->via.boolean = first == 0xc3;
    } else if (first >= 0xcc && first <= 0xd3) {
        bool negative = first >= 0xd0 && *at >= 0x80;
        uint64_t sign = negative && rest < sizeof sign ? UINT64_MAX << 8 * rest : 0;
        set_integer(out, sign | big_endian(at, rest), negative);
    } else if (first == 0xca) {
        union {
            uint32_t bits;
            float number;
        } single = {(uint32_t)big_endian(at, rest)};
        out->type = MSGPACK_OBJECT_FLOAT32;
        out->via.f64 = single.number;
    } else if (first <= 0xc6 || first >= 0xd9) {
        set_bytes(out, first <= 0xc6 ? MSGPACK_OBJECT_BIN : MSGPACK_OBJECT_STR, at + skipped, rest);
    } else {
        out->type = MSGPACK_OBJECT_EXT;
        out->via.ext = (msgpack_object_ext){(int8_t)at[skipped], (uint32_t)rest - 1,
                                            (const char *)at + skipped + 1};
    }
}

static inline void set_scalar(msgpack_object *out, const unsigned char *at, size_t size) {
    if (*at == 0xcb) {
        out->type = MSGPACK_OBJECT_FLOAT64;
        out->via.u64 = big_endian(at + 1, sizeof(double));
    } else if (*at < 0x80 || *at >= 0xe0) {
        set_integer(out, *at < 0x80 ? *at : UINT64_MAX << 8 | *at, *at >= 0x80);
    } else if (*at < 0xc0) {
        set_bytes(out, MSGPACK_OBJECT_STR, at + 1, size - 1);
    } else {
        set_other(out, at, size);
    }
}

static inline void set_list(msgpack_object *out, unsigned first, msgpack_object *values,
                            uint64_t count) {
    if (first < 0x90 || first >= 0xde) {
        out->type = MSGPACK_OBJECT_MAP;
        out->via.map = (msgpack_object_map){(uint32_t)(count / 2), (msgpack_object_kv *)values};
    } else {
        out->type = MSGPACK_OBJECT_ARRAY;
        out->via.array = (msgpack_object_array){(uint32_t)count, values};
    }
}

bool unpack_scanned(const char *bytes, msgpack_zone *zone, msgpack_object *whole) {
    struct unfilled {
        msgpack_object *next, *end;
    } outer[MAX_NESTING], open = {whole, whole + 1};
    size_t depth = 0;
    for (const unsigned char *at = (const unsigned char *)bytes;;) {
        while (open.next == open.end) {
            if (depth == 0)
                return true;
            open = outer[--depth];
        }
        wire_header head = {0};
        header_read(at, SIZE_MAX, &head);
        if (head.nests) {
            msgpack_object *values =
                head.values ? zone_allocate(zone, head.values * sizeof *values) : open.next;
            if (!values)
                return false;
            set_list(open.next++, *at, values, head.values);
            ASSERT(depth < MAX_NESTING);
            outer[depth++] = open;
            open = (struct unfilled){values, values + head.values};
        } else {
            set_scalar(open.next++, at, head.size);
        }
        at += head.size;
    }
}
