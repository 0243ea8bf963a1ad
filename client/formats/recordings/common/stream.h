/* A range of a file, decompressed as it is read. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_STREAM_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_STREAM_H

#include "client/formats/recordings/common/decompressor.h"

typedef struct stream stream;

/* Returns NULL when out of memory. It reads with pread, so streams can share a descriptor. */
stream *stream_create(int fd);
void stream_destroy(stream *self);

/* Starts again on the bytes from `start` up to `end`, which must be inside the file. */
void stream_start(stream *self, uint64_t start, uint64_t end, stream_codec codec, bool checksum);

/* Points `bytes` at up to `most` of the next bytes and returns their number, which is 0 at the
 * end. They are valid until the next call. */
size_t stream_borrow(stream *self, uint64_t most, const uint8_t **bytes);
/* Each returns false if the bytes run out first. */
bool stream_read(stream *self, void *into, size_t size);
bool stream_skip(stream *self, uint64_t size);

/* The number of bytes read so far. With `checksum`, their CRC-32 is valid after the last one. */
uint64_t stream_position(const stream *self);
uint32_t stream_crc(const stream *self);
/* How far into the file it has read. */
uint64_t stream_file_offset(const stream *self);
/* Returns the error that stopped the stream, or NULL if there was none. */
const char *stream_failure(const stream *self);
/* True if the range ended inside a compressed frame. */
bool stream_is_cut(const stream *self);

#endif
