#include "client/formats/recordings/ros1/ros1.h"

#include "client/formats/recordings/common/chunked_file.h"
#include "client/formats/recordings/ros1/fields.h"

#include <string.h>

enum {
    MAGIC_SIZE = sizeof ROS1_MAGIC - 1
};

static topic *find_topic(const chunked_file *file, uint64_t connection) {
    return connection < CHUNKED_CHANNELS ? file->topics[connection] : NULL;
}

/* The data has a topic too, but that is the name before any remapping. */
static bool read_connection(chunked_file *file, const ros1_fields *header, record *data) {
    ros1_fields details;
    if (!ros1_read_fields(data, &details))
        return false;
    chunked_file_declare(file, header->conn, header->topic, ros_type_from_name(details.type),
                         "ros1");
    return true;
}

static void read_chunk(chunked_file *file, const ros1_fields *header, record *data) {
    chunk_header chunk = {.stored_size = data->left, .size = header->size};
    if (strcmp(header->compression, "bz2") == 0) {
        chunk.codec = STREAM_BZ2;
    } else if (strcmp(header->compression, "lz4") == 0) {
        chunk.codec = STREAM_LZ4;
    } else if (strcmp(header->compression, "none") != 0) {
        reader_skip(file->reader,
                    "skipped a chunk compressed with \"%s\": only bz2 and lz4 are read",
                    header->compression);
        return;
    }
    /* The recorder fills in the sizes when it closes a chunk. If it was killed before that, they
     * are zero and the chunk is the rest of the file. Uncompressed records can be read in place. */
    if (chunk.stored_size == 0 && chunk.codec != STREAM_PLAIN) {
        chunk.stored_size = UINT64_MAX;
        data->broken = true;
    }
    chunked_file_chunk(file, &chunk);
}

static record_status read_record(chunked_file *file, stream *in) {
    ros1_fields header;
    record data;
    if (!ros1_open_record(in, &header, &data))
        return RECORD_BROKEN;
    if (header.op == ROS1_MESSAGE && find_topic(file, header.conn))
        chunked_file_message(file, find_topic(file, header.conn), ros1_time(header.time), &data);
    else if (header.op == ROS1_CONNECTION && !read_connection(file, &header, &data))
        return RECORD_BROKEN;
    else if (header.op == ROS1_CHUNK && in == file->records)
        read_chunk(file, &header, &data);
    return record_skip_rest(&data) ? RECORD_READ : RECORD_BROKEN;
}

/* Adds the chunk to the index if it holds a played connection. */
static bool read_chunk_info(chunked_file *file, const ros1_fields *header, record *data) {
    bool is_needed = false;
    while (data->left > 0 && !data->broken) {
        uint64_t connection = record_integer(data, 4);
        record_read(data, NULL, 4); /* the number of its messages */
        if (connection < CHUNKED_CHANNELS && !file->declared[connection])
            return false;
        is_needed |= find_topic(file, connection) != NULL;
    }
    index_entry entry = {ros1_time(header->start_time), header->chunk_pos};
    return !data->broken && (!is_needed || chunked_file_index(file, entry));
}

/* The index is every connection and then a record about each chunk. It ends the file. */
static bool read_index(chunked_file *file) {
    stream *in = file->records;
    ros1_fields bag, header;
    record data;
    stream_start(in, 0, file->size, STREAM_PLAIN, false);
    if (!stream_skip(in, MAGIC_SIZE) || !ros1_open_record(in, &bag, &data) ||
        bag.op != ROS1_BAG_HEADER)
        return false;
    if (bag.encryptor[0] && strcmp(bag.encryptor, "rosbag/NoEncryptor") != 0)
        reader_notice(file->reader, "this bag is encrypted; run `rosbag decrypt` on it first");
    if (bag.index_pos == 0 || bag.index_pos > file->size)
        return false;

    stream_start(in, bag.index_pos, file->size, STREAM_PLAIN, false);
    for (uint64_t i = 0; i < bag.conn_count; i++)
        if (!ros1_open_record(in, &header, &data) || header.op != ROS1_CONNECTION ||
            !read_connection(file, &header, &data))
            return false;
    for (uint64_t i = 0; i < bag.chunk_count; i++)
        if (!ros1_open_record(in, &header, &data) || header.op != ROS1_CHUNK_INFO ||
            !read_chunk_info(file, &header, &data))
            return false;
    return stream_file_offset(in) == file->size;
}

bool ros1_read(reader *self, int fd, const char *path) {
    (void)path;
    static const chunked_format format = {MAGIC_SIZE, read_index, read_record};
    return chunked_file_read(self, fd, &format, NULL);
}
