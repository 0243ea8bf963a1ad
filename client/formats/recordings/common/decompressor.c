#include "client/formats/recordings/common/decompressor.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <stdlib.h>
#include <zstd.h>

enum {
    ZSTD_BLOCK_HEADER_SIZE = 3
};

struct decompressor {
    stream_codec codec;
    size_t next_needed; /* the decoder's hint of how much input it needs; 0 between frames */
    uint64_t produced;  /* bytes since the start */
    ZSTD_DCtx *zstd;
    LZ4F_dctx *lz4;
    bz_stream bz2; /* its `state` is NULL between frames */
};

decompressor *decompressor_create(void) {
    decompressor *self = calloc(1, sizeof *self);
    if (self)
        self->zstd = ZSTD_createDCtx();
    if (self && self->zstd)
        return self;
    free(self);
    return NULL;
}

void decompressor_destroy(decompressor *self) {
    if (!self)
        return;
    ZSTD_freeDCtx(self->zstd);
    LZ4F_freeDecompressionContext(self->lz4);
    BZ2_bzDecompressEnd(&self->bz2);
    free(self);
}

const char *decompressor_start(decompressor *self, stream_codec codec) {
    self->codec = codec;
    self->produced = self->next_needed = 0;
    ZSTD_DCtx_reset(self->zstd, ZSTD_reset_session_only);
    BZ2_bzDecompressEnd(&self->bz2);
    if (codec != STREAM_LZ4)
        return NULL;
    /* LZ4F_resetDecompressionContext is not used, because in 1.9.4 it keeps the size of an
     * unfinished frame and then fails on the next frame. */
    LZ4F_freeDecompressionContext(self->lz4);
    self->lz4 = NULL;
    return LZ4F_isError(LZ4F_createDecompressionContext(&self->lz4, LZ4F_VERSION)) ? "out of memory"
                                                                                   : NULL;
}

static const char *step_zstd(decompressor *self, stream_buffer *input, stream_buffer *output) {
    ZSTD_inBuffer in = {input->bytes, input->size, input->at};
    ZSTD_outBuffer out = {output->bytes, STREAM_BUFFER_SIZE, 0};
    self->next_needed = ZSTD_decompressStream(self->zstd, &out, &in);
    input->at = in.pos;
    output->size = out.pos;
    return ZSTD_isError(self->next_needed) ? ZSTD_getErrorName(self->next_needed) : NULL;
}

static const char *step_lz4(decompressor *self, stream_buffer *input, stream_buffer *output) {
    size_t consumed = input->size - input->at;
    output->size = STREAM_BUFFER_SIZE;
    self->next_needed = LZ4F_decompress(self->lz4, output->bytes, &output->size,
                                        input->bytes + input->at, &consumed, NULL);
    input->at += consumed;
    return LZ4F_isError(self->next_needed) ? LZ4F_getErrorName(self->next_needed) : NULL;
}

static const char *step_bz2(decompressor *self, stream_buffer *input, stream_buffer *output) {
    bz_stream *bz2 = &self->bz2;
    int result = bz2->state ? BZ_OK : BZ2_bzDecompressInit(bz2, 0, 0);
    bz2->next_in = (char *)input->bytes + input->at;
    bz2->avail_in = (unsigned)(input->size - input->at);
    bz2->next_out = (char *)output->bytes;
    bz2->avail_out = STREAM_BUFFER_SIZE;
    if (result == BZ_OK)
        result = BZ2_bzDecompress(bz2);
    input->at = input->size - bz2->avail_in;
    output->size = STREAM_BUFFER_SIZE - bz2->avail_out;
    self->next_needed = result != BZ_STREAM_END;
    if (result == BZ_STREAM_END)
        BZ2_bzDecompressEnd(bz2);
    else if (result != BZ_OK)
        return result == BZ_MEM_ERROR ? "out of memory" : "the bz2 data is corrupt";
    return NULL;
}

const char *decompressor_step(decompressor *self, stream_buffer *input, stream_buffer *output) {
    const char *failure = self->codec == STREAM_ZSTD  ? step_zstd(self, input, output)
                          : self->codec == STREAM_LZ4 ? step_lz4(self, input, output)
                                                      : step_bz2(self, input, output);
    self->produced += output->size;
    return failure;
}

bool decompressor_is_inside_frame(const decompressor *self) {
    return self->next_needed != 0;
}

bool decompressor_is_after_full_block(const decompressor *self) {
    return self->codec == STREAM_ZSTD && self->next_needed == ZSTD_BLOCK_HEADER_SIZE &&
           self->produced > 0 && self->produced % ZSTD_BLOCKSIZE_MAX == 0;
}
