/* Decodes the ROS messages that carry transforms and joint positions. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_ROS_MESSAGE_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_ROS_MESSAGE_H

#include "client/formats/recordings/common/cdr.h"
#include "client/formats/recordings/common/tf.h"

typedef enum ros_type {
    ROS_UNDECLARED, /* the file does not name the type */
    ROS_OTHER,
    ROS_TF_MESSAGE,
    ROS_TRANSFORM_STAMPED,
    ROS_JOINT_STATE
} ros_type;

typedef struct ros_message {
    cdr in;
    cdr positions;    /* a second cursor, which follows the names of a joint state */
    uint32_t left;    /* transforms or positions */
    ftree_time stamp; /* of a joint state */
    char name[FTREE_NAME_MAX + 2], parent[FTREE_NAME_MAX + 2]; /* with room for a leading slash */
} ros_message;

/* Accepts the ROS 1 and the ROS 2 spelling of a type's name. */
ros_type ros_type_from_name(const char *name);

/* Checks the whole message, and returns why it cannot be read, or NULL. It borrows `bytes`. */
const char *ros_message_open(ros_message *message, ros_type type, cdr_encoding encoding,
                             const void *bytes, size_t size);

/* Each returns false after the last item. Names are valid until the next call. */

/* Does not change `is_static` and `space`. */
bool ros_message_next_transform(ros_message *message, tf_transform *transform);
/* The joint's name is in `message->name`. */
bool ros_message_next_position(ros_message *message, double *position);

#endif
