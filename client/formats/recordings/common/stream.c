#include "client/formats/recordings/common/stream.h"

#include <errno.h>
#include <lz4frame.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum {
    BUFFER_SIZE = 1 << 16
};

typedef struct buffer {
    size_t at, size;
    uint8_t bytes[BUFFER_SIZE];
} buffer;

struct stream {
    int fd;
    uint64_t offset, end; /* what is left to read of the file */
    uint64_t position;
    stream_codec codec;
    bool checksum, in_frame;
    uint32_t crc;
    const char *failure;
    ZSTD_DCtx *zstd;
    LZ4F_dctx *lz4;
    buffer packed, plain;
};

stream *stream_create(int fd) {
    stream *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->fd = fd;
    self->zstd = ZSTD_createDCtx();
    if (self->zstd && !LZ4F_isError(LZ4F_createDecompressionContext(&self->lz4, LZ4F_VERSION)))
        return self;
    stream_destroy(self);
    return NULL;
}

void stream_destroy(stream *self) {
    if (!self)
        return;
    ZSTD_freeDCtx(self->zstd);
    LZ4F_freeDecompressionContext(self->lz4);
    free(self);
}

void stream_start(stream *self, uint64_t start, uint64_t end, stream_codec codec, bool checksum) {
    self->offset = start;
    self->end = end;
    self->codec = codec;
    self->checksum = checksum;
    self->position = self->crc = 0;
    self->in_frame = false;
    self->failure = NULL;
    self->packed.at = self->packed.size = self->plain.at = self->plain.size = 0;
    ZSTD_DCtx_reset(self->zstd, ZSTD_reset_session_only);
    /* Not LZ4F_resetDecompressionContext: in 1.9.4 it keeps an unfinished frame's size, and then
     * fails the next frame. */
    if (codec == STREAM_LZ4) {
        LZ4F_freeDecompressionContext(self->lz4);
        if (LZ4F_isError(LZ4F_createDecompressionContext(&self->lz4, LZ4F_VERSION)))
            self->failure = "out of memory";
    }
}

static void read_file(stream *self, buffer *into) {
    uint64_t left = self->end - self->offset;
    into->at = into->size = 0;
    if (left == 0)
        return;
    ssize_t got =
        pread(self->fd, into->bytes, left < BUFFER_SIZE ? left : BUFFER_SIZE, (off_t)self->offset);
    if (got <= 0) {
        self->failure = got < 0 ? strerror(errno) : "the file shrank while it was read";
        return;
    }
    into->size = (size_t)got;
    self->offset += into->size;
}

/* Each returns 0 at the end of a frame. */
static size_t unpack_zstd(stream *self) {
    ZSTD_inBuffer in = {self->packed.bytes, self->packed.size, self->packed.at};
    ZSTD_outBuffer out = {self->plain.bytes, BUFFER_SIZE, 0};
    size_t result = ZSTD_decompressStream(self->zstd, &out, &in);
    if (ZSTD_isError(result))
        self->failure = ZSTD_getErrorName(result);
    self->packed.at = in.pos;
    self->plain.size = out.pos;
    return result;
}

static size_t unpack_lz4(stream *self) {
    size_t in = self->packed.size - self->packed.at;
    size_t out = BUFFER_SIZE;
    size_t result = LZ4F_decompress(self->lz4, self->plain.bytes, &out,
                                    self->packed.bytes + self->packed.at, &in, NULL);
    if (LZ4F_isError(result))
        self->failure = LZ4F_getErrorName(result);
    self->packed.at += in;
    self->plain.size = out;
    return result;
}

static void unpack(stream *self) {
    while (self->plain.size == 0 && !self->failure) {
        if (self->packed.at == self->packed.size)
            read_file(self, &self->packed);
        /* An open frame can have output in hand after the last of its input. */
        bool drained = self->packed.size == 0;
        if (drained && !self->in_frame)
            return;
        self->in_frame = (self->codec == STREAM_ZSTD ? unpack_zstd(self) : unpack_lz4(self)) != 0;
        if (drained)
            return;
    }
}

static void refill(stream *self) {
    self->plain.at = self->plain.size = 0;
    if (self->codec != STREAM_PLAIN)
        unpack(self);
    else if (!self->failure)
        read_file(self, &self->plain);
    if (self->failure)
        self->plain.size = 0;
    if (self->checksum)
        self->crc = (uint32_t)crc32_z(self->crc, self->plain.bytes, self->plain.size);
}

size_t stream_borrow(stream *self, uint64_t most, const uint8_t **bytes) {
    if (self->plain.at == self->plain.size)
        refill(self);
    size_t held = self->plain.size - self->plain.at;
    size_t size = most < held ? (size_t)most : held;
    *bytes = self->plain.bytes + self->plain.at;
    self->plain.at += size;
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
    size_t held = self->plain.size - self->plain.at;
    if (self->codec == STREAM_PLAIN && !self->checksum && size > held) {
        uint64_t left = self->end - self->offset;
        uint64_t jump = size - held < left ? size - held : left;
        self->plain.at = self->plain.size;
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
    const buffer *unused = self->codec == STREAM_PLAIN ? &self->plain : &self->packed;
    return self->offset - (unused->size - unused->at);
}

const char *stream_failure(const stream *self) {
    return self->failure;
}

bool stream_is_cut(const stream *self) {
    return self->in_frame;
}
