/* What MCAP files and ROS 1 bags share. Each is a series of records, some of which are compressed
 * chunks of further records, and ends with an index of the chunks if it was closed properly.
 *
 * A file with an index plays in order of log time, and any other in the order of its records. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_CHUNKED_FILE_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_CHUNKED_FILE_H

#include "client/formats/recordings/common/message_queue.h"
#include "client/formats/recordings/common/record.h"

enum {
    CHUNKED_CHANNELS = 1 << 16, /* channel ids are below this */
    CHUNKED_INDEX_MAX = 1 << 20 /* chunks with played messages; a longer index is not used */
};

typedef struct chunked_file chunked_file;

typedef enum record_status {
    RECORD_READ,
    RECORD_BROKEN,
    RECORD_LAST /* it marks the end of the file */
} record_status;

typedef struct chunked_format {
    uint64_t magic_size;
    /* Declares the channels and adds the chunks. Returns false if there is no usable index. */
    bool (*read_index)(chunked_file *file);
    /* Reads the next record of `in`, which is `file->records` or the inside of a chunk. */
    record_status (*read_record)(chunked_file *file, stream *in);
} chunked_format;

typedef struct index_entry {
    ftree_time first_logged;
    uint64_t offset; /* of the chunk's record */
} index_entry;

typedef struct chunk_header {
    uint64_t stored_size; /* of the compressed records, which come next in the file */
    uint64_t size;        /* of the records after decompression */
    uint32_t crc;         /* 0 if there is none */
    stream_codec codec;
} chunk_header;

struct chunked_file {
    reader *reader;
    uint64_t size;
    stream *records;
    void *context; /* the format's own state */
    bool declared[CHUNKED_CHANNELS];
    topic *topics[CHUNKED_CHANNELS]; /* NULL for a channel that is not played */

    /* The formats do not use the members below. */
    const chunked_format *format;
    size_t channel_end; /* above the highest declared channel */
    ARRAY(index_entry) index;
    stream *chunk;
    uint64_t chunks_read;
    enum {
        CHUNK_VERIFIED, /* messages are played as they are read */
        CHUNK_STAGING,  /* messages wait in `staged` until the chunk's checksum is known */
        CHUNK_TOO_LARGE /* messages are dropped, and the chunk will be read again */
    } state;
    ARRAY(queued_message *) staged;
    size_t staged_bytes;
    bool is_sorting, reported_disorder;
    ftree_time last_logged;
    message_queue queue;
};

/* Plays the whole file. Returns false after reader_fail. */
bool chunked_file_read(reader *self, int fd, const chunked_format *format, void *context);

/* ---- For a format's functions ---- */

/* Only the first declaration of an id counts. */
void chunked_file_declare(chunked_file *file, uint64_t id, const char *name, ros_type type,
                          const char *encoding);
/* Adds a chunk to the index. Returns false if the index cannot be used. */
bool chunked_file_index(chunked_file *file, index_entry entry);
/* Plays the rest of the record as a message. */
void chunked_file_message(chunked_file *file, topic *from, ftree_time logged, record *data);
/* Plays the chunk whose data comes next in `file->records`, and does not move that stream. */
void chunked_file_chunk(chunked_file *file, const chunk_header *header);

/* Delivers the queued messages that were logged at or before `until`. */
void chunked_file_release(chunked_file *file, ftree_time until);

#endif
