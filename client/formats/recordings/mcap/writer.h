/* Writes an MCAP file with the profile "ros2": zstd chunks with checksums, message indexes, and a
 * summary. All channels share one schema, and each chunk holds one channel's messages. */
#ifndef CLIENT_FORMATS_RECORDINGS_MCAP_WRITER_H
#define CLIENT_FORMATS_RECORDINGS_MCAP_WRITER_H

#include "client/formats/recordings/common/byte_buffer.h"
#include "core/base/array.h"

typedef struct mcap_channel {
    const char *topic;
    const char *qos; /* rosbag2's "offered_qos_profiles" */
} mcap_channel;

typedef struct mcap_layout {
    const char *type, *definition; /* of the messages, as in a .msg file */
    const mcap_channel *channels;
    size_t channel_count;
} mcap_layout;

typedef struct mcap_chunk {
    size_t channel;
    uint64_t messages, first_logged, last_logged;
    uint64_t offset, length, index_length; /* of its record, and of the index that follows it */
    uint64_t size, stored_size;            /* of its messages, before and after compression */
} mcap_chunk;

typedef struct mcap_writer {
    int fd;
    int failure; /* the errno of the first failure, after which nothing is written */
    const mcap_layout *layout;
    uint64_t size;   /* of the file so far */
    byte_buffer out; /* what goes to the file next */
    mcap_chunk open;
    byte_buffer messages, index; /* of the open chunk */
    ARRAY(mcap_chunk) chunks;
} mcap_writer;

/* Borrows `fd`, which must be an empty file, and `layout`. */
void mcap_writer_start(mcap_writer *self, int fd, const mcap_layout *layout);
/* `channel` is an index into the layout's channels. */
void mcap_writer_add(mcap_writer *self, size_t channel, uint64_t logged,
                     const byte_buffer *message);
/* Ends the open chunk, so that its messages outlast a kill. */
void mcap_writer_flush(mcap_writer *self);
/* Takes back the channel's messages so far. Their chunks become records that readers skip. */
void mcap_writer_withdraw(mcap_writer *self, size_t channel);
/* Writes the summary, syncs the file and frees the memory. Returns `failure`. */
int mcap_writer_finish(mcap_writer *self);

#endif
