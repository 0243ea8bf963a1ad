/* A record of a ROS 1 bag is a header of name=value fields, followed by data. */
#ifndef CLIENT_FORMATS_RECORDINGS_ROS1_FIELDS_H
#define CLIENT_FORMATS_RECORDINGS_ROS1_FIELDS_H

#include "client/formats/recordings/common/record.h"

enum {
    ROS1_MESSAGE = 0x02,
    ROS1_BAG_HEADER = 0x03,
    ROS1_CHUNK = 0x05,
    ROS1_CHUNK_INFO = 0x06,
    ROS1_CONNECTION = 0x07
};

/* The fields that are used, under the format's own names. An absent one is zero or empty. */
typedef struct ros1_fields {
    uint64_t op, conn, time, size, index_pos, conn_count, chunk_count, chunk_pos, start_time;
    char topic[READER_TEXT_MAX], type[READER_TEXT_MAX];
    char compression[READER_TEXT_MAX], encryptor[READER_TEXT_MAX];
} ros1_fields;

/* Reads the rest of `from` as fields. Returns false if they are malformed. */
bool ros1_read_fields(record *from, ros1_fields *fields);
/* Reads the header of the next record, and starts `data` on what follows it. */
bool ros1_open_record(stream *in, ros1_fields *header, record *data);
/* Converts a time field, which holds seconds and then nanoseconds. */
ftree_time ros1_time(uint64_t field);

#endif
