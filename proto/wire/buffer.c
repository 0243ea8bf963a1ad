#include "proto/wire/buffer.h"

enum {
    SMALLEST = 1024,
    WORTH_KEEPING = 64 << 10
};

bool buffer_grow(wire_buffer *buffer, size_t room) {
    size_t capacity = buffer->capacity + buffer->capacity / 2 + SMALLEST;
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
    buffer->size -= size;
    if (buffer->size > 0 && size > 0)
        memmove(buffer->data, buffer->data + size, buffer->size);
    else if (buffer->size == 0 && buffer->capacity > WORTH_KEEPING)
        buffer_free(buffer);
}

/* msgpack-c picks a header by the count, so ask it for the widest. */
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

void list_close(const open_list *list) {
    if (list->out->failed)
        return;
    unsigned char *header = (unsigned char *)list->out->data + list->header;
    if (list->small)
        header[0] |= list->count;
    for (int i = 0; i < 4 && !list->small; i++)
        header[4 - i] = (unsigned char)(list->count >> (8 * i));
}
