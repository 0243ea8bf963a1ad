/* Any bytes as a block of the past, without the checksum that would usually refuse them. A block
 * that is accepted must come back the same from packing it again.
 *
 * The input is the number of columns, the number of samples and the size of the stamps, in one, two
 * and two bytes, and then the stamps and the numbers. */
#include "core/base/little_endian.h"
#include "server/archive/block.h"

#include <stdlib.h>

enum {
    HEADER_BYTES = 5
};

static void check_round_trip(const block *samples) {
    wire_buffer scratch = {0};
    packed_block packed;
    block again = {.header = samples->header};
    if (!block_pack(samples, &scratch, &packed) || block_unpack(&again, &packed) != FTREE_OK ||
        again.words.count != samples->words.count ||
        memcmp(again.words.items, samples->words.items, again.words.count * sizeof(uint64_t)) != 0)
        abort();
    free(again.words.items);
    buffer_free(&scratch);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    if (size < HEADER_BYTES || little_endian(bytes + 3, 2) > size - HEADER_BYTES)
        return 0;
    size_t split = little_endian(bytes + 3, 2);
    packed_block packed = {little_endian(bytes + 1, 2), bytes + HEADER_BYTES,
                           bytes + HEADER_BYTES + split, split, size - HEADER_BYTES - split};
    block samples = {.header.columns = data[0]};
    if (block_unpack(&samples, &packed) == FTREE_OK)
        check_round_trip(&samples);
    free(samples.words.items);
    return 0;
}
