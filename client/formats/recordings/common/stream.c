#include "client/formats/recordings/common/stream.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

struct stream {
    int fd;
    uint64_t offset, end; /* what is left to read of the file */
    uint64_t position;
    stream_codec codec;
    bool checksum;
    uint32_t crc;
    const char *failure;
    decompressor *decoder;
    stream_buffer input, output;
};

stream *stream_create(int fd) {
    stream *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->fd = fd;
    self->decoder = decompressor_create();
    if (self->decoder)
        return self;
    stream_destroy(self);
    return NULL;
}

void stream_destroy(stream *self) {
    if (!self)
        return;
    decompressor_destroy(self->decoder);
    free(self);
}

void stream_start(stream *self, uint64_t start, uint64_t end, stream_codec codec, bool checksum) {
    self->offset = start;
    self->end = end;
    self->codec = codec;
    self->checksum = checksum;
    self->position = self->crc = 0;
    self->failure = decompressor_start(self->decoder, codec);
    self->input.at = self->input.size = self->output.at = self->output.size = 0;
}

static void read_file(stream *self, stream_buffer *into) {
    uint64_t left = self->end - self->offset;
    into->at = into->size = 0;
    if (left == 0)
        return;
    ssize_t got = pread(self->fd, into->bytes,
                        left < STREAM_BUFFER_SIZE ? left : STREAM_BUFFER_SIZE, (off_t)self->offset);
    if (got <= 0) {
        self->failure = got < 0 ? strerror(errno) : "the file shrank while it was read";
        return;
    }
    into->size = (size_t)got;
    self->offset += into->size;
}

static void decompress(stream *self) {
    while (self->output.size == 0 && !self->failure) {
        if (self->input.at == self->input.size)
            read_file(self, &self->input);
        /* The decoder can still hold output after it has consumed all of its input. */
        bool drained = self->input.size == 0;
        if (drained && !decompressor_is_inside_frame(self->decoder))
            return;
        if (!self->failure)
            self->failure = decompressor_step(self->decoder, &self->input, &self->output);
        if (drained)
            return;
    }
}

static void refill(stream *self) {
    self->output.at = self->output.size = 0;
    if (self->codec != STREAM_PLAIN)
        decompress(self);
    else if (!self->failure)
        read_file(self, &self->output);
    if (self->failure)
        self->output.size = 0;
    if (self->checksum)
        self->crc = (uint32_t)crc32_z(self->crc, self->output.bytes, self->output.size);
}

size_t stream_borrow(stream *self, uint64_t most, const uint8_t **bytes) {
    if (self->output.at == self->output.size)
        refill(self);
    size_t held = self->output.size - self->output.at;
    size_t size = most < held ? (size_t)most : held;
    *bytes = self->output.bytes + self->output.at;
    self->output.at += size;
    self->position += size;
    return size;
}

bool stream_read(stream *self, void *into, size_t size) {
    for (size_t done = 0; done < size;) {
        const uint8_t *bytes;
        size_t got = stream_borrow(self, size - done, &bytes);
        if (got == 0)
            return false;
        memcpy((uint8_t *)into + done, bytes, got);
        done += got;
    }
    return true;
}

bool stream_skip(stream *self, uint64_t size) {
    size_t held = self->output.size - self->output.at;
    if (self->codec == STREAM_PLAIN && !self->checksum && size > held) {
        uint64_t left = self->end - self->offset;
        uint64_t jump = size - held < left ? size - held : left;
        self->output.at = self->output.size;
        self->offset += jump;
        self->position += held + jump;
        return held + jump == size;
    }
    while (size > 0) {
        const uint8_t *bytes;
        size_t got = stream_borrow(self, size, &bytes);
        if (got == 0)
            return false;
        size -= got;
    }
    return true;
}

uint64_t stream_position(const stream *self) {
    return self->position;
}

uint32_t stream_crc(const stream *self) {
    return self->crc;
}

uint64_t stream_file_offset(const stream *self) {
    const stream_buffer *unused = self->codec == STREAM_PLAIN ? &self->output : &self->input;
    return self->offset - (unused->size - unused->at);
}

const char *stream_failure(const stream *self) {
    return self->failure;
}

bool stream_is_cut(const stream *self) {
    /* rosbag2 does not end its zstd frame if the input is a whole number of 128 KiB blocks, but no
     * data is missing then. */
    return decompressor_is_inside_frame(self->decoder) &&
           !decompressor_is_after_full_block(self->decoder);
}
