/* Reads the transforms of a recording in constant memory: MCAP, rosbag2's SQLite, a bag's folder or
 * a TUM trajectory, told apart by content. */
#ifndef CLIENT_FORMATS_RECORDINGS_RECORDING_H
#define CLIENT_FORMATS_RECORDINGS_RECORDING_H

#include "client/formats/recordings/tf.h"

typedef struct recording recording;

typedef struct recording_options {
    const char *frame, *parent; /* of a TUM trajectory, which names neither; NULL: camera, world */
    const char *space;          /* read this namespace's topics only; NULL: those of all */
} recording_options;

typedef struct recording_message {
    ftree_time logged; /* when it was recorded, on a clock that need not be the stamps' */
    bool is_static;
    double progress; /* through the recording, from 0 to 1 */
} recording_message;

typedef struct recording_sink {
    /* Announces a message. Its transforms follow. */
    void (*message)(void *context, const recording_message *message);
    void (*transform)(void *context, const tf_transform *transform);
    /* Hears of what was cut off, damaged or left out. */
    tf_notice_fn *notice;
    /* Asked often. Once it is true, reading ends as if the recording did. */
    bool (*stopped)(void *context);
    void *context;
} recording_sink;

/* `path` may be "-" for standard input. Returns NULL, with the reason in `error->message`, if it
 * cannot be opened. The options' strings must outlive the recording. */
recording *recording_open(const char *path, const recording_options *options, ftree_error *error);
void recording_close(recording *self);

/* Reads from the start, as often as it is called. False, with the reason in `error->message`, if
 * there was no message to deliver. */
bool recording_read(recording *self, const recording_sink *sink, ftree_error *error);

#endif
