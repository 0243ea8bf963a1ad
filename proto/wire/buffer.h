/* A growable buffer of bytes, and functions that append msgpack values to it. A zeroed buffer is
 * empty. It owns `data` until buffer_free, and any append may move `data`.
 *
 * If memory runs out, the new bytes are dropped and `failed` is set, so a writer needs to check
 * only once, at the end. */
#ifndef PROTO_WIRE_BUFFER_H
#define PROTO_WIRE_BUFFER_H

#include "core/base/assert.h"

#include <msgpack.h>

/* Packed numbers are little-endian on the wire, and are copied as they lie in memory. */
#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "frametree needs a little-endian processor"
#endif

typedef struct wire_buffer {
    char *data;
    size_t size, capacity;
    bool failed;
} wire_buffer;

bool buffer_grow(wire_buffer *buffer, size_t room);
/* Frees the memory. The buffer is then empty, and can be used again. */
void buffer_free(wire_buffer *buffer);
/* Removes bytes from the front. If the buffer becomes empty, a large allocation is freed. */
void buffer_consume(wire_buffer *buffer, size_t size);

/* Makes room for this many more bytes. */
static inline bool buffer_reserve(wire_buffer *buffer, size_t room) {
    return buffer->capacity - buffer->size >= room || buffer_grow(buffer, room);
}

/* Discards everything after the first `size` bytes, and clears `failed`. */
static inline void buffer_rewind(wire_buffer *buffer, size_t size) {
    ASSERT(size <= buffer->size);
    buffer->size = size;
    buffer->failed = false;
}

static inline void buffer_append(wire_buffer *buffer, const void *bytes, size_t size) {
    if (size > 0 && buffer_reserve(buffer, size)) {
        memcpy(buffer->data + buffer->size, bytes, size);
        buffer->size += size;
    }
}

static inline int buffer_write(void *buffer, const char *bytes, size_t size) {
    buffer_append(buffer, bytes, size);
    return 0;
}

/* A new packer for each value lets the compiler see the callback, and inline it. */
#define PACKER(buffer) (&(msgpack_packer){buffer, buffer_write})

static inline void pack_nil(wire_buffer *out) {
    msgpack_pack_nil(PACKER(out));
}

static inline void pack_bool(wire_buffer *out, bool value) {
    (void)(value ? msgpack_pack_true(PACKER(out)) : msgpack_pack_false(PACKER(out)));
}

static inline void pack_int(wire_buffer *out, int64_t value) {
    msgpack_pack_int64(PACKER(out), value);
}

static inline void pack_uint(wire_buffer *out, uint64_t value) {
    msgpack_pack_uint64(PACKER(out), value);
}

static inline void pack_double(wire_buffer *out, double value) {
    msgpack_pack_double(PACKER(out), value);
}

static inline void pack_array(wire_buffer *out, size_t count) {
    msgpack_pack_array(PACKER(out), count);
}

static inline void pack_map(wire_buffer *out, size_t count) {
    msgpack_pack_map(PACKER(out), count);
}

/* Packs only the header. The caller appends the bytes next. */
static inline void pack_bin(wire_buffer *out, size_t size) {
    msgpack_pack_bin(PACKER(out), size);
}

static inline void pack_bytes(wire_buffer *out, const void *bytes, size_t size) {
    pack_bin(out, size);
    buffer_append(out, bytes, size);
}

/* NULL is packed as nil. */
static inline void pack_text(wire_buffer *out, const char *text) {
    if (!text) {
        pack_nil(out);
        return;
    }
    size_t length = strlen(text);
    msgpack_pack_str(PACKER(out), length);
    buffer_append(out, text, length);
}

/* A map or an array whose length is not known yet. list_close writes it into the header. */
typedef struct open_list {
    wire_buffer *out;
    size_t header;
    uint32_t count;
    bool small;
} open_list;

/* A record is a map that usually has at most 15 keys, and then has a header of one byte. With more
 * keys, list_close moves the contents to make room for a longer header. */
static inline open_list open_record(wire_buffer *out) {
    open_list list = {out, out->size, 0, true};
    pack_map(out, 0);
    return list;
}

open_list open_map(wire_buffer *out);
open_list open_array(wire_buffer *out);

/* These count one more entry, and return where to write its value. */
static inline wire_buffer *list_item(open_list *list) {
    list->count++;
    return list->out;
}

static inline wire_buffer *list_key(open_list *list, const char *key) {
    pack_text(list->out, key);
    return list_item(list);
}

void list_close(const open_list *list);

#endif
