/* Writes transforms as a ROS 2 bag in one MCAP file, on the topics /tf and /tf_static. */
#ifndef CLIENT_FORMATS_RECORDINGS_TF_WRITER_H
#define CLIENT_FORMATS_RECORDINGS_TF_WRITER_H

#include "client/formats/recordings/common/tf.h"
#include "client/formats/recordings/mcap/writer.h"

typedef struct tf_writer {
    mcap_writer file;
    byte_buffer message; /* still open for more transforms with the same topic and log time */
    uint32_t count;
    bool is_static;
    ftree_time logged;
} tf_writer;

/* Borrows `fd`, which must be an empty file. */
void tf_writer_start(tf_writer *self, int fd);
/* Ignores the transform's `scale`, `space` and `fault`. Returns false, and writes nothing, if the
 * stamp does not fit the 32-bit seconds of ROS. A negative log time is written as 0. */
bool tf_writer_add(tf_writer *self, const tf_transform *transform, ftree_time logged);
/* Writes what is buffered, so that it outlasts a kill. */
void tf_writer_flush(tf_writer *self);
/* Takes back everything that is on /tf_static so far. */
void tf_writer_withdraw_static(tf_writer *self);
/* Completes the file and frees the memory. Returns the errno of the first failure, or 0. */
int tf_writer_finish(tf_writer *self);

#endif
