#include "client/formats/recordings/common/stream.h"

#include <bzlib.h>
#include <errno.h>
#include <lz4frame.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum {
    BUFFER_SIZE = 1 << 16,
    ZSTD_BLOCK_HEADER_SIZE = 3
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
    bool checksum;
    uint32_t crc;
    const char *failure;
    ZSTD_DCtx *zstd;
    LZ4F_dctx *lz4;
    bz_stream bz2;      /* its `state` is NULL between frames */
    size_t next_needed; /* the decoder's hint of how much input it needs; 0 between frames */
    buffer input, output;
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
    BZ2_bzDecompressEnd(&self->bz2);
    free(self);
}

void stream_start(stream *self, uint64_t start, uint64_t end, stream_codec codec, bool checksum) {
    self->offset = start;
    self->end = end;
    self->codec = codec;
    self->checksum = checksum;
    self->position = self->crc = 0;
    self->next_needed = 0;
    self->failure = NULL;
    self->input.at = self->input.size = self->output.at = self->output.size = 0;
    ZSTD_DCtx_reset(self->zstd, ZSTD_reset_session_only);
    BZ2_bzDecompressEnd(&self->bz2);
    /* LZ4F_resetDecompressionContext is not used, because in 1.9.4 it keeps the size of an
     * unfinished frame and then fails on the next frame. */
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
static size_t decompress_zstd(stream *self) {
    ZSTD_inBuffer in = {self->input.bytes, self->input.size, self->input.at};
    ZSTD_outBuffer out = {self->output.bytes, BUFFER_SIZE, 0};
    size_t result = ZSTD_decompressStream(self->zstd, &out, &in);
    if (ZSTD_isError(result))
        self->failure = ZSTD_getErrorName(result);
    self->input.at = in.pos;
    self->output.size = out.pos;
    return result;
}

static size_t decompress_lz4(stream *self) {
    size_t in = self->input.size - self->input.at;
    size_t out = BUFFER_SIZE;
    size_t result = LZ4F_decompress(self->lz4, self->output.bytes, &out,
                                    self->input.bytes + self->input.at, &in, NULL);
    if (LZ4F_isError(result))
        self->failure = LZ4F_getErrorName(result);
    self->input.at += in;
    self->output.size = out;
    return result;
}

static size_t decompress_bz2(stream *self) {
    bz_stream *bz2 = &self->bz2;
    int result = bz2->state ? BZ_OK : BZ2_bzDecompressInit(bz2, 0, 0);
    bz2->next_in = (char *)self->input.bytes + self->input.at;
    bz2->avail_in = (unsigned)(self->input.size - self->input.at);
    bz2->next_out = (char *)self->output.bytes;
    bz2->avail_out = BUFFER_SIZE;
    if (result == BZ_OK)
        result = BZ2_bzDecompress(bz2);
    self->input.at = self->input.size - bz2->avail_in;
    self->output.size = BUFFER_SIZE - bz2->avail_out;
    if (result == BZ_STREAM_END)
        BZ2_bzDecompressEnd(bz2);
    else if (result != BZ_OK)
        self->failure = result == BZ_MEM_ERROR ? "out of memory" : "the bz2 data is corrupt";
    return result != BZ_STREAM_END;
}

static void decompress(stream *self) {
    static size_t (*const decoders[])(stream * self) = {[STREAM_ZSTD] = decompress_zstd,
                                                        [STREAM_LZ4] = decompress_lz4,
                                                        [STREAM_BZ2] = decompress_bz2};
    while (self->output.size == 0 && !self->failure) {
        if (self->input.at == self->input.size)
            read_file(self, &self->input);
        /* The decoder can still hold output after it has consumed all of its input. */
        bool drained = self->input.size == 0;
        if (drained && self->next_needed == 0)
            return;
        self->next_needed = decoders[self->codec](self);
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
    const buffer *unused = self->codec == STREAM_PLAIN ? &self->output : &self->input;
    return self->offset - (unused->size - unused->at);
}

const char *stream_failure(const stream *self) {
    return self->failure;
}

bool stream_is_cut(const stream *self) {
    /* rosbag2 does not end its zstd frame if the input is a whole number of 128 KiB blocks. The
     * stream then stops exactly where the next block's header would be, and no data is missing. */
    bool ends_like_rosbag2 = self->codec == STREAM_ZSTD && self->position > 0 &&
                             self->position % ZSTD_BLOCKSIZE_MAX == 0 &&
                             self->next_needed == ZSTD_BLOCK_HEADER_SIZE;
    return self->next_needed != 0 && !ends_like_rosbag2;
}
