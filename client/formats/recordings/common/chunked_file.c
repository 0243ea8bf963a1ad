#include "client/formats/recordings/common/chunked_file.h"
#include "core/base/instant.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void chunked_file_declare(chunked_file *file, uint64_t id, const char *name, ros_type type,
                          const char *encoding) {
    if (id >= CHUNKED_CHANNELS) {
        reader_skip(file->reader, "skipped the topic %s: its id is over %d", name,
                    CHUNKED_CHANNELS - 1);
    } else if (!file->declared[id]) {
        file->declared[id] = true;
        file->topics[id] = topic_select(file->reader, name, type, encoding);
        if (id >= file->channel_end)
            file->channel_end = id + 1;
    }
}

bool chunked_file_index(chunked_file *file, index_entry entry) {
    return entry.offset < file->size && file->index.count < CHUNKED_INDEX_MAX &&
           array_push(&file->index, entry);
}

static int compare_entries(const void *left, const void *right) {
    const index_entry *a = left, *b = right;
    if (a->first_logged != b->first_logged)
        return a->first_logged < b->first_logged ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

/* Chunks can overlap in time. They are read in the order of their first messages, and a message is
 * delivered once no unread chunk can hold an earlier one. */
static void read_in_time_order(chunked_file *file) {
    if (file->index.count > 0)
        qsort(file->index.items, file->index.count, sizeof *file->index.items, compare_entries);
    file->is_sorting = true;
    for (size_t i = 0; i < file->index.count && !reader_stopped(file->reader); i++) {
        index_entry entry = file->index.items[i];
        chunked_file_release(file, entry.first_logged);
        uint64_t before = file->chunks_read;
        stream_start(file->records, entry.offset, file->size, STREAM_PLAIN, false);
        if (file->format->read_record(file, file->records) != RECORD_READ ||
            file->chunks_read == before)
            reader_skip(file->reader, "the indexed chunk at byte %" PRIu64 " could not be read",
                        entry.offset);
    }
    chunked_file_release(file, TIME_MAX);
}

static void read_in_file_order(chunked_file *file) {
    stream *in = file->records;
    stream_start(in, 0, file->size, STREAM_PLAIN, false);
    stream_skip(in, file->format->magic_size);
    uint64_t start = 0;
    record_status status = RECORD_READ;
    while (status == RECORD_READ && !reader_stopped(file->reader)) {
        start = stream_file_offset(in);
        status = file->format->read_record(file, in);
    }
    if (status == RECORD_LAST || reader_stopped(file->reader))
        return;
    if (stream_failure(in))
        reader_notice(file->reader, "cannot read past byte %" PRIu64 ": %s", start,
                      stream_failure(in));
    else if (start == file->size)
        reader_notice(file->reader, "the file has no usable index: it is truncated or was never "
                                    "closed; played as far as it goes");
    else
        reader_notice(file->reader,
                      "the file is truncated or damaged in the record at byte %" PRIu64
                      " of %" PRIu64 "; played as far as it goes",
                      start, file->size);
}

static void destroy(chunked_file *file) {
    message_queue_clear(&file->queue);
    for (size_t id = 0; id < file->channel_end; id++)
        free(file->topics[id]);
    free(file->staged.items);
    free(file->index.items);
    stream_destroy(file->chunk);
    stream_destroy(file->records);
    free(file);
}

bool chunked_file_read(reader *self, int fd, const chunked_format *format, void *context) {
    off_t size = lseek(fd, 0, SEEK_END);
    if (size < 0)
        return reader_fail(self, "cannot read it: %s", strerror(errno));
    chunked_file *file = calloc(1, sizeof *file);
    if (!file)
        return reader_fail(self, "out of memory");
    file->reader = self;
    file->size = (uint64_t)size;
    file->context = context;
    file->format = format;
    file->last_logged = TIME_MIN;
    file->records = stream_create(fd);
    file->chunk = stream_create(fd);
    bool ready = file->records && file->chunk;
    if (ready && format->read_index(file))
        read_in_time_order(file);
    else if (ready)
        read_in_file_order(file);
    destroy(file);
    return ready || reader_fail(self, "out of memory");
}
