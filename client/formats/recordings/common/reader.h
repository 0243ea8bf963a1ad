/* The state of one pass over a recording, and the reporting that all formats' readers share. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_READER_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_READER_H

#include "client/formats/recordings/common/sink.h"
#include "core/base/array.h"
#include "core/base/name_table.h"

enum {
    READER_MESSAGE_MAX = 16 << 20, /* bytes of one played message: over 100,000 transforms */
    READER_TEXT_MAX = 512          /* bytes of a topic or a type, with the terminator */
};

#define READER_ZSTD_MAGIC "\x28\xb5\x2f\xfd"

typedef struct reader {
    const recording_options *options;
    const recording_sink *sink;
    ftree_error *error;
    const char *name;   /* of the current file, for messages */
    size_t part, parts; /* the index of that file in its bag, and the number of files */
    uint64_t messages;  /* delivered so far */
    uint64_t skips;     /* calls of reader_skip */

    /* What topic.c keeps across the files of a bag. */
    void *decompressed;                   /* room for a message that was compressed by itself */
    bool found[RECORDING_TOPICS_MAX];     /* for each of the options' topics */
    char other_tf_topic[READER_TEXT_MAX]; /* the first unplayed topic that holds transforms */
    bool ignored_joint_states;            /* because there are no joints to drive */
    name_table joint_index;               /* from a joint's name to its place in `joint_owners` */
    ARRAY(char *) joint_owners;           /* each is a joint's name, a NUL, and its namespace */
} reader;

#define READER_PRINTF __attribute__((format(printf, 2, 3)))

/* These three put the file's name before the text. */

/* Returns false. */
bool reader_fail(reader *self, const char *format, ...) READER_PRINTF;
void reader_notice(reader *self, const char *format, ...) READER_PRINTF;
/* Reports something that was left out. Only the first few of a pass are shown. */
void reader_skip(reader *self, const char *format, ...) READER_PRINTF;

/* Ends the pass: it frees its memory and reports how many skips were not shown. */
void reader_finish(reader *self);

bool reader_stopped(const reader *self);

/* Call it before a message's transforms. `message.progress` is through the current file. */
void reader_announce(reader *self, recording_message message);

#endif
