/* The records of MCAP (https://mcap.dev/spec). The context of the file is an mcap_schemas. */
#ifndef CLIENT_FORMATS_RECORDINGS_MCAP_RECORDS_H
#define CLIENT_FORMATS_RECORDINGS_MCAP_RECORDS_H

#include "client/formats/recordings/common/chunked_file.h"

enum {
    MCAP_HEADER = 0x01,
    MCAP_FOOTER = 0x02,
    MCAP_SCHEMA = 0x03,
    MCAP_CHANNEL = 0x04,
    MCAP_MESSAGE = 0x05,
    MCAP_CHUNK = 0x06,
    MCAP_MESSAGE_INDEX = 0x07,
    MCAP_CHUNK_INDEX = 0x08,
    MCAP_STATISTICS = 0x0b,
    MCAP_SUMMARY_OFFSET = 0x0e,
    MCAP_DATA_END = 0x0f,
    MCAP_PRIVATE = 0x80 /* the first opcode that is left to applications; readers skip it */
};

enum {
    MCAP_MAGIC_SIZE = 8,
    MCAP_PREFIX_SIZE = 9, /* a record's opcode and length */
    MCAP_FOOTER_SIZE = 20
};

typedef struct mcap_schemas {
    uint8_t types[1 << 16]; /* the ros_type of each schema id */
} mcap_schemas;

/* Starts the next record and returns its opcode, or 0 if there is none. */
int mcap_open_record(record *next, stream *in);

void mcap_read_schema(chunked_file *file, record *from);
void mcap_read_channel(chunked_file *file, record *from);
record_status mcap_read_record(chunked_file *file, stream *in);

#endif
