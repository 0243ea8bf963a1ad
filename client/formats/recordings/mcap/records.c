#include "client/formats/recordings/mcap/records.h"

#include <string.h>

int mcap_open_record(record *next, stream *in) {
    *next = (record){.in = in, .left = MCAP_PREFIX_SIZE};
    int opcode = (int)record_integer(next, 1);
    next->left = record_integer(next, 8);
    return next->broken ? 0 : opcode;
}

void mcap_read_schema(chunked_file *file, record *from) {
    mcap_schemas *schemas = file->context;
    char type[READER_TEXT_MAX];
    uint64_t id = record_integer(from, 2);
    record_text(from, type);
    if (!from->broken && id != 0)
        schemas->types[id] = (uint8_t)ros_type_from_name(type);
}

void mcap_read_channel(chunked_file *file, record *from) {
    const mcap_schemas *schemas = file->context;
    char name[READER_TEXT_MAX], encoding[READER_TEXT_MAX];
    uint64_t id = record_integer(from, 2);
    uint64_t schema = record_integer(from, 2);
    record_text(from, name);
    record_text(from, encoding);
    if (!from->broken)
        chunked_file_declare(file, id, name, schemas->types[schema], encoding);
}

static void read_message(chunked_file *file, record *from) {
    topic *channel = file->topics[record_integer(from, 2)];
    if (!channel)
        return;
    record_read(from, NULL, 4); /* sequence */
    ftree_time logged = (ftree_time)record_integer(from, 8);
    record_read(from, NULL, 8); /* publish time */
    chunked_file_message(file, channel, logged, from);
}

static void read_chunk(chunked_file *file, record *from) {
    char codec[READER_TEXT_MAX];
    chunk_header header = {0};
    record_read(from, NULL, 16); /* the first and last log times */
    header.size = record_integer(from, 8);
    header.crc = (uint32_t)record_integer(from, 4);
    record_text(from, codec);
    header.stored_size = record_integer(from, 8);
    if (from->broken)
        return;
    if (header.stored_size > from->left)
        header.stored_size = from->left;

    if (strcmp(codec, "zstd") == 0)
        header.codec = STREAM_ZSTD;
    else if (strcmp(codec, "lz4") == 0)
        header.codec = STREAM_LZ4;
    if (header.codec == STREAM_PLAIN && codec[0] != '\0')
        reader_skip(file->reader,
                    "skipped a chunk compressed with \"%s\": only zstd and lz4 are read", codec);
    else
        chunked_file_chunk(file, &header);
}

record_status mcap_read_record(chunked_file *file, stream *in) {
    record next;
    int opcode = mcap_open_record(&next, in);
    bool in_chunk = in != file->records;
    if (opcode == MCAP_FOOTER && next.left == MCAP_FOOTER_SIZE && !in_chunk)
        return stream_skip(in, MCAP_FOOTER_SIZE + MCAP_MAGIC_SIZE) ? RECORD_LAST : RECORD_BROKEN;
    if (opcode == MCAP_SCHEMA)
        mcap_read_schema(file, &next);
    else if (opcode == MCAP_CHANNEL)
        mcap_read_channel(file, &next);
    else if (opcode == MCAP_MESSAGE)
        read_message(file, &next);
    else if (opcode == MCAP_CHUNK && !in_chunk)
        read_chunk(file, &next);
    /* Later versions of the format may add fields to a record. */
    return opcode != 0 && record_skip_rest(&next) ? RECORD_READ : RECORD_BROKEN;
}
