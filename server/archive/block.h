/* A block is consecutive samples of one frame under one parent. It is the unit on disk. */
#ifndef SERVER_ARCHIVE_BLOCK_H
#define SERVER_ARCHIVE_BLOCK_H

#include "core/base/array.h"
#include "core/tree/storage/history.h"
#include "proto/wire/buffer.h"

#include <frametree/types.h>

enum {
    BLOCK_MAX_SAMPLES = 2048,
    /* The numbers in a sample. */
    JOINT_COLUMNS = 1,
    POSE_COLUMNS = 7,
    SCALED_COLUMNS = 10
};

/* tracks.h explains series, runs and epochs. */
typedef struct block_header {
    int64_t series, run, epoch;
    uint64_t gap_threshold; /* as it was when the samples arrived */
    uint64_t columns;
    char parent[FTREE_NAME_MAX + 2]; /* "" for a joint */
} block_header;

/* Each sample is a stamp and then its numbers, as in a joint_row or a pose_row. The stamps rise. */
typedef struct block {
    block_header header;
    ARRAY(uint64_t) words;
} block;

typedef struct packed_block {
    size_t count;
    const char *stamps, *numbers;
    size_t stamps_size, numbers_size;
} packed_block;

static inline size_t block_stride(const block *self) {
    return self->header.columns + 1;
}

static inline size_t block_count(const block *self) {
    return self->words.count / block_stride(self);
}

static inline uint64_t *block_row(const block *self, size_t position) {
    return self->words.items + position * block_stride(self);
}

static inline ftree_time block_stamp(const block *self, size_t position) {
    return (ftree_time)*block_row(self, position);
}

static inline void block_write_row(uint64_t *row, const history_sample *sample, size_t columns) {
    *row = (uint64_t)sample->stamp;
    memcpy(row + 1, &sample->trs, columns * sizeof *row);
}

/* Returns how many of its samples are earlier than `instant`. */
size_t block_count_before(const block *self, ftree_time instant);

/* Puts the row in its place, or over one with its stamp. Returns false if memory has run out. */
bool block_insert(block *self, const void *row);

/* The block must not be empty. The result points into `scratch`, which is emptied first. Returns
 * false if memory has run out. */
bool block_pack(const block *self, wire_buffer *scratch, packed_block *packed);
/* The header must be set. Returns FTREE_STORAGE for bytes that are not a block, or
 * FTREE_NO_MEMORY. */
ftree_status block_unpack(block *self, const packed_block *packed);
uint32_t block_checksum(const block_header *header, const packed_block *packed);

#endif
