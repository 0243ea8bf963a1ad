/* The daemon's side of a segment: its memory, and the blocks in it. */
#ifndef PROTO_SHM_WRITER_H
#define PROTO_SHM_WRITER_H

#include "core/base/array.h"
#include "proto/shm/layout.h"

enum {
    BLOCK_CLASSES = 32
};

typedef struct segment_block {
    uint64_t offset;
    size_t size;
} segment_block;

typedef struct segment_writer {
    int fd;     /* a sealed memfd of `limit` bytes, of which only those up to `used` take memory */
    char *base; /* it moves when the mapping grows */
    size_t used, mapped, limit;
    uint64_t free_blocks[BLOCK_CLASSES]; /* each free block starts with the offset of the next */
    ARRAY(segment_block) retired;        /* blocks that readers may use until the next commit */
    uint64_t sequence, shape;            /* as of the last commit */
    bool reshaped;                       /* the next commit raises `shape` */
} segment_writer;

/* Returns false and sets errno on failure. Call segment_destroy in either case. */
bool segment_create(segment_writer *self, size_t limit);
void segment_destroy(segment_writer *self);

static inline segment_header *segment_header_of(const segment_writer *self) {
    return (segment_header *)(void *)self->base;
}

/* Returns a block of at least `size` bytes. Its offset is 0 if the segment is full or memory has
 * run out. This invalidates pointers into the segment. */
segment_block segment_allocate(segment_writer *self, size_t size);
/* Frees a block after the next commit. `size` is at most the block's, and at least what was asked
 * for. Returns false if memory has run out. */
bool segment_retire(segment_writer *self, uint64_t offset, size_t size);

/* Records that the next commit changes this frame's definition or its parents. */
void segment_reshape(segment_writer *self, const char *name);
/* Makes readers wait for the next commit. Call it before changing rows that they may be using. */
void segment_exclude_readers(segment_writer *self);
/* Shows readers everything that was written since the last commit, and wakes those that wait. */
void segment_commit(segment_writer *self);
/* Tells readers that the segment will not be kept current. */
void segment_abandon(segment_writer *self);

#endif
