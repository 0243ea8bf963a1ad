/* One interface to the streaming decoders of zstd, LZ4 and bzip2. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_DECOMPRESSOR_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_DECOMPRESSOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum stream_codec {
    STREAM_PLAIN,
    STREAM_ZSTD,
    STREAM_LZ4,
    STREAM_BZ2
} stream_codec;

enum {
    STREAM_BUFFER_SIZE = 1 << 16
};

/* The bytes from `at` up to `size` have not been consumed. */
typedef struct stream_buffer {
    size_t at, size;
    uint8_t bytes[STREAM_BUFFER_SIZE];
} stream_buffer;

typedef struct decompressor decompressor;

/* Returns NULL when out of memory. */
decompressor *decompressor_create(void);
void decompressor_destroy(decompressor *self);

/* These two return what went wrong, or NULL. */

const char *decompressor_start(decompressor *self, stream_codec codec);
/* Consumes some of `input`, and fills `output` from its start. The codec is not STREAM_PLAIN. */
const char *decompressor_step(decompressor *self, stream_buffer *input, stream_buffer *output);

bool decompressor_is_inside_frame(const decompressor *self);
/* True if the input so far is a zstd frame that stops exactly after a full block. */
bool decompressor_is_after_full_block(const decompressor *self);

#endif
