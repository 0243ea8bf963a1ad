/* What a reader of recordings is asked for, and the callbacks that receive what it reads. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_SINK_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_SINK_H

#include "client/formats/recordings/common/tf.h"

typedef struct recording_options {
    const char *frame, *parent; /* for a table of poses; NULL means camera and world */
    const char *ros_namespace;  /* the only namespace to read; NULL means all */
} recording_options;

typedef struct recording_message {
    ftree_time logged; /* the log time, whose clock may differ from that of the stamps */
    bool is_static;
    double progress; /* through the recording, from 0 to 1 */
} recording_message;

typedef struct recording_sink {
    /* Announces a message. Its transforms follow. */
    void (*message)(void *context, const recording_message *message);
    void (*transform)(void *context, const tf_transform *transform);
    /* Reports what was cut off, damaged or left out. */
    tf_notice_fn *notice;
    /* Called often. Reading ends without an error as soon as it returns true. */
    bool (*stopped)(void *context);
    void *context;
} recording_sink;

#endif
