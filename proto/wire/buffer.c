#include "proto/wire/buffer.h"

#include "core/base/assert.h"

#include <endian.h>

enum {
    FIXMAP = 0x80,
    FIXMAP_MAX_KEYS = 15,
    MAP_32 = 0xdf,
    MIN_GROWTH = 1024,
    MAX_IDLE_CAPACITY = 64 << 10
};

bool buffer_grow(wire_buffer *buffer, size_t room) {
    ASSERT(buffer->size <= buffer->capacity);
    size_t capacity = buffer->capacity + buffer->capacity / 2 + MIN_GROWTH;
    if (capacity - buffer->size < room)
        capacity = buffer->size + room;
    char *data = room < SIZE_MAX / 2 ? realloc(buffer->data, capacity) : NULL;
    if (!data) {
        buffer->failed = true;
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void buffer_free(wire_buffer *buffer) {
    free(buffer->data);
    *buffer = (wire_buffer){0};
}

void buffer_consume(wire_buffer *buffer, size_t size) {
    ASSERT(size <= buffer->size);
    buffer->size -= size;
    if (buffer->size > 0 && size > 0)
        memmove(buffer->data, buffer->data + size, buffer->size);
    else if (buffer->size == 0 && buffer->capacity > MAX_IDLE_CAPACITY)
        buffer_free(buffer);
}

/* msgpack-c chooses the header by the count, so the largest count gives the widest header. */
open_list open_map(wire_buffer *out) {
    open_list list = {out, out->size, 0, false};
    pack_map(out, UINT32_MAX);
    return list;
}

open_list open_array(wire_buffer *out) {
    open_list list = {out, out->size, 0, false};
    pack_array(out, UINT32_MAX);
    return list;
}

/* Replaces a record's header of one byte with the header of a map 32. */
static bool widen_header(const open_list *list) {
    wire_buffer *out = list->out;
    if (!buffer_reserve(out, sizeof list->count))
        return false;
    char *header = out->data + list->header;
    memmove(header + sizeof list->count, header, out->size - list->header);
    out->size += sizeof list->count;
    *header = (char)MAP_32;
    return true;
}

void list_close(const open_list *list) {
    if (list->out->failed)
        return;
    ASSERT(list->header < list->out->size);
    if (list->small && list->count <= FIXMAP_MAX_KEYS) {
        list->out->data[list->header] = (char)(FIXMAP | list->count);
    } else if (!list->small || widen_header(list)) {
        uint32_t count = htobe32(list->count);
        memcpy(list->out->data + list->header + 1, &count, sizeof count);
    }
}
