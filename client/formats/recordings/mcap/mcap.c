/* Reads the summary section of an MCAP file, which holds its index, and plays the file. */
#include "client/formats/recordings/mcap/mcap.h"

#include "client/formats/recordings/mcap/records.h"

enum {
    TAIL_SIZE = MCAP_PREFIX_SIZE + MCAP_FOOTER_SIZE + MCAP_MAGIC_SIZE,
    CRC_SIZE = 4
};

/* Returns the offset of the summary, or 0 if it is absent or damaged. */
static uint64_t find_summary(chunked_file *file) {
    stream *in = file->records;
    record footer;
    if (file->size < MCAP_MAGIC_SIZE + TAIL_SIZE)
        return 0;
    stream_start(in, file->size - TAIL_SIZE, file->size, STREAM_PLAIN, false);
    if (mcap_open_record(&footer, in) != MCAP_FOOTER || footer.left != MCAP_FOOTER_SIZE)
        return 0;
    uint64_t start = record_integer(&footer, 8);
    record_read(&footer, NULL, 8); /* where the summary's own offsets start */
    uint32_t crc = (uint32_t)record_integer(&footer, CRC_SIZE);
    if (start == 0 || start > file->size - TAIL_SIZE)
        return 0;
    if (crc == 0)
        return start;
    uint64_t end = file->size - MCAP_MAGIC_SIZE - CRC_SIZE;
    stream_start(in, start, end, STREAM_PLAIN, true);
    return stream_skip(in, end - start) && stream_crc(in) == crc ? start : 0;
}

/* Adds the chunk to the index, unless it is known to hold no played channel. */
static void read_chunk_index(chunked_file *file, record *from) {
    index_entry entry = {.first_logged = (ftree_time)record_integer(from, 8)};
    record_read(from, NULL, 8); /* the last log time */
    entry.offset = record_integer(from, 8);
    record_read(from, NULL, 8); /* the chunk's length */
    uint64_t channels = record_integer(from, 4) / (2 + 8);
    bool is_needed = channels == 0; /* The writer need not list them. */
    for (uint64_t i = 0; i < channels && !from->broken; i++) {
        uint64_t id = record_integer(from, 2);
        record_read(from, NULL, 8); /* the offset of the channel's message index */
        is_needed |= file->topics[id] != NULL;
        from->broken |= !file->declared[id];
    }
    if (is_needed && !chunked_file_index(file, entry))
        from->broken = true;
}

/* Reads the summary's records of one kind. Returns false if there is none, or if one is broken. */
static bool read_group(chunked_file *file, uint64_t start, int opcode,
                       void (*read)(chunked_file *file, record *from)) {
    uint64_t end = file->size - TAIL_SIZE;
    bool found = false;
    stream_start(file->records, start, end, STREAM_PLAIN, false);
    while (stream_position(file->records) < end - start) {
        record next;
        int actual = mcap_open_record(&next, file->records);
        if (actual == opcode)
            read(file, &next);
        found |= actual == opcode;
        if (actual == 0 || !record_skip_rest(&next))
            return false;
    }
    return found;
}

/* The groups of a summary come in any order. Even without chunk indexes the channels are useful,
 * because the chunk that first declares them may be damaged. */
static bool read_summary(chunked_file *file) {
    uint64_t start = find_summary(file);
    if (start == 0)
        return false;
    read_group(file, start, MCAP_SCHEMA, mcap_read_schema);
    return read_group(file, start, MCAP_CHANNEL, mcap_read_channel) &&
           read_group(file, start, MCAP_CHUNK_INDEX, read_chunk_index);
}

bool mcap_read(reader *self, int fd, const char *path) {
    (void)path;
    static const chunked_format format = {MCAP_MAGIC_SIZE, read_summary, mcap_read_record};
    mcap_schemas schemas = {0};
    return chunked_file_read(self, fd, &format, &schemas);
}
