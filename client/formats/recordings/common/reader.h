/* What the readers of the formats share. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_READER_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_READER_H

#include "client/formats/recordings/common/cdr.h"
#include "client/formats/recordings/common/sink.h"

enum {
    READER_MESSAGE_MAX = 16 << 20, /* bytes of one tf message: over 100,000 transforms */
    READER_TEXT_MAX = 512          /* bytes of a topic or a type, with the terminator */
};

#define READER_ZSTD_MAGIC "\x28\xb5\x2f\xfd"

/* One pass over a recording. */
typedef struct reader {
    const recording_options *options;
    const recording_sink *sink;
    ftree_error *error;
    const char *name;   /* of the file at hand, for messages */
    size_t part, parts; /* which of a bag's files that is, from 0, and how many there are */
    uint64_t messages;  /* delivered */
    uint64_t skips;     /* calls of reader_skip */
    void *unpacked;     /* room for a message that was compressed by itself */
} reader;

/* A topic that is played. */
typedef struct topic {
    bool is_static;
    cdr_encoding encoding;
    char space[]; /* as in tf_transform */
} topic;

#define READER_PRINTF __attribute__((format(printf, 2, 3)))

/* Each puts the file's name before the text. */

/* Returns false. */
bool reader_fail(reader *self, const char *format, ...) READER_PRINTF;
void reader_notice(reader *self, const char *format, ...) READER_PRINTF;
/* A notice of something left out. Only the first few of a pass are shown. */
void reader_skip(reader *self, const char *format, ...) READER_PRINTF;
/* Ends the pass, with a count of those that were not shown. */
void reader_finish(reader *self);

bool reader_stopped(const reader *self);

bool reader_is_tf_type(const char *type);
/* The topic, which the caller frees, or NULL if it is not one to play. */
topic *reader_topic(reader *self, const char *name, bool has_tf_type, const char *encoding);

/* `progress` is through the file at hand. */
void reader_announce(reader *self, recording_message message);
/* Delivers a serialised tf message whole, or skips it whole. */
void reader_deliver(reader *self, const topic *from, ftree_time logged, double progress,
                    const void *bytes, size_t size);

#endif
