/* Decodes a serialised tf2_msgs/TFMessage. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_CDR_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_CDR_H

#include "client/formats/recordings/common/tf.h"

typedef enum cdr_encoding {
    CDR_ROS2, /* CDR of either byte order, after its four bytes of encapsulation */
    CDR_ROS1  /* the same fields packed, as in an MCAP file that was made from a ROS 1 bag */
} cdr_encoding;

typedef struct cdr_message {
    const uint8_t *bytes;
    size_t size, at;
    size_t alignment; /* the most that any value is aligned to */
    bool big_endian, ros1, overrun;
    uint32_t left;                                              /* transforms */
    char frame[FTREE_NAME_MAX + 2], parent[FTREE_NAME_MAX + 2]; /* with room for a leading slash */
} cdr_message;

/* Checks the whole message, and returns why it cannot be read, or NULL. Borrows `bytes`. */
const char *cdr_open(cdr_message *message, cdr_encoding encoding, const void *bytes, size_t size);

/* False after the last. Leaves `is_static` and `space` alone. The names last until the next call.
 */
bool cdr_next(cdr_message *message, tf_transform *transform);

#endif
