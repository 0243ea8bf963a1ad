/* What a reader of recordings is asked for, and the callbacks that receive what it reads. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_SINK_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_SINK_H

#include "client/formats/recordings/common/tf.h"

enum {
    RECORDING_TOPICS_MAX = 64
};

/* One end of the range of stamps to play. The range includes its ends. */
typedef struct recording_bound {
    bool is_set;
    bool is_relative; /* `time` counts from the recording's first stamp that is not static */
    ftree_time time;
} recording_bound;

struct reader;

/* A format that a higher layer reads. It is tried before a file is taken for a table. */
typedef struct recording_plugin {
    bool (*recognise)(const void *head, size_t size); /* NULL if there is no plugin */
    /* Returns false, with the reason in the reader's error, if the file is not usable. */
    bool (*read)(void *context, struct reader *pass, int fd);
    void *context;
} recording_plugin;

typedef struct recording_options {
    const char *frame, *parent; /* for a table of poses; NULL means camera and world */
    const char *ros_namespace;  /* the only namespace to read; NULL means all */
    const char *topics[RECORDING_TOPICS_MAX + 1]; /* replace the usual ones; ends with NULL */
    recording_bound from, to;
    recording_plugin plugin;

    /* For a table of poses, as the options of `play` with these names. Zero means not given. */
    const char *columns, *times;
    double hz;
    bool decimal_comma;
} recording_options;

typedef struct recording_message {
    ftree_time logged; /* the log time, whose clock may differ from that of the stamps */
    bool is_static;
    double progress; /* through the recording, from 0 to 1 */
} recording_message;

typedef struct recording_sink {
    /* Announces a message. Its transforms or joint positions follow. */
    void (*message)(void *context, const recording_message *message);
    void (*transform)(void *context, const tf_transform *transform);
    /* Reports what was cut off, damaged or left out. */
    tf_notice_fn *notice;
    /* Called often. Reading ends without an error as soon as it returns true. */
    bool (*stopped)(void *context);
    void *context;

    /* Joint states are read only if `has_joints` is set and returns true. */
    bool (*has_joints)(void *context);
    void (*position)(void *context, const char *joint, double position, ftree_time stamp);
} recording_sink;

#endif
