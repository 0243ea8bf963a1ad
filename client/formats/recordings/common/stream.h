/* A range of a file, decompressed as it is read. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_STREAM_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_STREAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct stream stream;

typedef enum stream_codec {
    STREAM_PLAIN,
    STREAM_ZSTD,
    STREAM_LZ4
} stream_codec;

/* NULL when out of memory. It reads with pread, so streams can share a descriptor. */
stream *stream_create(int fd);
void stream_destroy(stream *self);

/* Starts afresh on the bytes from `start` up to `end`, which must lie in the file. */
void stream_start(stream *self, uint64_t start, uint64_t end, stream_codec codec, bool checksum);

/* Lends at most `most` of the next bytes until the next call, and returns how many: 0 at the end.
 */
size_t stream_borrow(stream *self, uint64_t most, const uint8_t **bytes);
/* Each is false if the bytes run out first. */
bool stream_read(stream *self, void *into, size_t size);
bool stream_skip(stream *self, uint64_t size);

/* How many bytes have come out, and with `checksum` their CRC-32 once all have. */
uint64_t stream_position(const stream *self);
uint32_t stream_crc(const stream *self);
/* How far into the file it has read. */
uint64_t stream_file_offset(const stream *self);
/* Why the bytes ended, or NULL if it was the range that did. */
const char *stream_failure(const stream *self);
/* True if the range ended inside a compressed frame. */
bool stream_is_cut(const stream *self);

#endif
