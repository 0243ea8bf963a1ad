/* Reads the transforms of a recording in constant memory. A recording is a file in one of the
 * formats of formats.c, or a rosbag2 folder of such files. */
#ifndef CLIENT_FORMATS_RECORDINGS_RECORDING_H
#define CLIENT_FORMATS_RECORDINGS_RECORDING_H

#include "client/formats/recordings/common/sink.h"

typedef struct recording recording;

/* `path` may be "-" for standard input. Returns NULL, with the reason in `error->message`, if it
 * cannot be opened. The options' strings must outlive the recording. */
recording *recording_open(const char *path, const recording_options *options, ftree_error *error);
void recording_close(recording *self);

/* Each call reads from the start. Returns false, with the reason in `error->message`, if nothing
 * could be played or a named topic is absent. */
bool recording_read(recording *self, const recording_sink *sink, ftree_error *error);

#endif
