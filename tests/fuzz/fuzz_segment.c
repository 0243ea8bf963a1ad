/* The input is a list of changes to a valid segment: each has 2 bytes that choose a 32-bit word
 * after the header, and 4 bytes to put there. A reader must stay within the segment, and end. */
#include "client/lib/mirror/local_whole.h"
#include "tests/client/lib/segment_fixture.h"
#include "tests/fuzz/readers.h"

typedef const ftree_lookup_options way;
static way *const ways[] = {
    &(way){.max_age = 1}, &(way){.time.kind = FTREE_COMMON, .matrix = true},
    &(way){.time = {FTREE_INSTANT, 35}},
    &(way){.time = {FTREE_INSTANT, 45}, .interpolation = FTREE_CUBIC, .strict = true},
    &(way){
        .time = {FTREE_INSTANT, 95}, .hold = 1, .fixed = "cart", .source_time.kind = FTREE_COMMON}};

static void read_all(segment_fixture *fixture, local_copy *whole) {
    const char *sources[] = {"cart", "finger", "cup"};
    bool copied = local_copy_whole(whole, &fixture->side) == COPY_DONE;
    size_t seen = 0;
    ftree_result result;
    ftree_error error;
    for (size_t i = 0; i < sizeof ways / sizeof ways[0]; i++) {
        for (size_t at = 0; at < sizeof sources / sizeof *sources; at++)
            fixture_look_up(fixture, sources[at], ways[i], &result, &error);
        if (copied)
            ftree_tree_lookup_many(whole->tree, "world", NULL, 0, ways[i], read_result, &seen,
                                   &error);
    }
    if (copied)
        ftree_tree_frames(whole->tree, read_frame, &seen);
    side_last_write(&fixture->side, true);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    segment_fixture fixture;
    fixture_open(&fixture);
    /* On the heap, a sanitizer sees a read beyond the end. */
    segment_view mapped = fixture.side.segment;
    size_t bytes = fixture.segment.used, words = (bytes - sizeof(segment_header)) / 4;
    char *copy = aligned_alloc(SEGMENT_ALIGNMENT, bytes);
    local_copy *whole = copy_pool_take(&fixture.pool);
    if (!copy || !whole)
        abort();
    fixture.side.segment = (segment_view){memcpy(copy, mapped.base, bytes), bytes};
    read_all(&fixture, whole);
    for (size_t at = 0; at + 6 <= size; at += 6)
        memcpy(copy + sizeof(segment_header) + (data[at] + 256U * data[at + 1]) % words * 4,
               data + at + 2, 4);
    read_all(&fixture, whole);
    fixture.side.segment = mapped;
    free(copy);
    copy_pool_put(&fixture.pool, whole);
    fixture_close(&fixture);
    return 0;
}
