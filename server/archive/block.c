#include "server/archive/block.h"

#include "server/archive/checksum.h"
#include "server/archive/column.h"

size_t block_count_before(const block *self, ftree_time instant) {
    size_t low = 0, high = block_count(self);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (block_stamp(self, middle) < instant)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool block_insert(block *self, const void *row) {
    size_t stride = block_stride(self), end = self->words.count, at = end;
    if (!array_reserve(&self->words, end + stride))
        return false;
    uint64_t *words = self->words.items;
    ftree_time stamp;
    memcpy(&stamp, row, sizeof stamp);
    while (at > 0 && (ftree_time)words[at - stride] >= stamp)
        at -= stride;
    if (at == end || (ftree_time)words[at] != stamp) {
        memmove(words + at + stride, words + at, (end - at) * sizeof *words);
        self->words.count += stride;
    }
    memcpy(words + at, row, stride * sizeof *words);
    return true;
}

bool block_pack(const block *self, wire_buffer *scratch, packed_block *packed) {
    size_t count = block_count(self), stride = block_stride(self);
    ASSERT(count > 0 && count <= BLOCK_MAX_SAMPLES);
    buffer_rewind(scratch, 0);
    column_pack(scratch, COLUMN_STAMPS, self->words.items, count, stride);
    size_t split = scratch->size;
    for (size_t column = 1; column < stride; column++)
        column_pack(scratch, COLUMN_NUMBERS, self->words.items + column, count, stride);
    if (scratch->failed)
        return false;
    *packed =
        (packed_block){count, scratch->data, scratch->data + split, split, scratch->size - split};
    return true;
}

ftree_status block_unpack(block *self, const packed_block *packed) {
    uint64_t columns = self->header.columns;
    size_t count = packed->count, stride = block_stride(self);
    self->words.count = 0;
    if (count == 0 || count > BLOCK_MAX_SAMPLES || !packed->stamps || !packed->numbers ||
        (columns != JOINT_COLUMNS && columns != POSE_COLUMNS && columns != SCALED_COLUMNS))
        return FTREE_STORAGE;
    if (!array_reserve(&self->words, count * stride))
        return FTREE_NO_MEMORY;
    uint64_t *words = self->words.items;
    const char *end = packed->stamps + packed->stamps_size;
    if (column_unpack(packed->stamps, end, COLUMN_STAMPS, words, count, stride) != end)
        return FTREE_STORAGE;
    const char *at = packed->numbers;
    end = at + packed->numbers_size;
    for (size_t column = 1; at && column < stride; column++)
        at = column_unpack(at, end, COLUMN_NUMBERS, words + column, count, stride);
    bool rising = true;
    for (size_t i = stride; i < count * stride; i += stride)
        rising &= (ftree_time)words[i - stride] < (ftree_time)words[i];
    if (at != end || !rising)
        return FTREE_STORAGE;
    self->words.count = count * stride;
    return FTREE_OK;
}

uint32_t block_checksum(const block_header *header, const packed_block *packed) {
    uint64_t sum = checksum_add(packed->count, header,
                                offsetof(block_header, parent) + strlen(header->parent));
    sum = checksum_add(sum, packed->stamps, packed->stamps_size);
    return (uint32_t)checksum_add(sum, packed->numbers, packed->numbers_size);
}
