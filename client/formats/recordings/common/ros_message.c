#include "client/formats/recordings/common/ros_message.h"

#include <string.h>

ros_type ros_type_from_name(const char *name) {
    static const struct {
        const char *name;
        ros_type type;
    } types[] = {
        {"tf2_msgs/msg/TFMessage", ROS_TF_MESSAGE},
        {"tf2_msgs::msg::TFMessage", ROS_TF_MESSAGE},
        {"tf2_msgs/TFMessage", ROS_TF_MESSAGE},
        {"tf/tfMessage", ROS_TF_MESSAGE},
        {"tf/msg/tfMessage", ROS_TF_MESSAGE},
        {"geometry_msgs/msg/TransformStamped", ROS_TRANSFORM_STAMPED},
        {"geometry_msgs::msg::TransformStamped", ROS_TRANSFORM_STAMPED},
        {"geometry_msgs/TransformStamped", ROS_TRANSFORM_STAMPED},
        {"sensor_msgs/msg/JointState", ROS_JOINT_STATE},
        {"sensor_msgs::msg::JointState", ROS_JOINT_STATE},
        {"sensor_msgs/JointState", ROS_JOINT_STATE},
    };
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (strcmp(name, types[i].name) == 0)
            return types[i].type;
    return ROS_OTHER;
}

/* Sets `*fault` if the name does not fit a C string, since a part of it could be another name. */
static void read_name(cdr *in, char name[FTREE_NAME_MAX + 2], const char **fault) {
    size_t length;
    const char *text = cdr_string(in, &length);
    if (length > FTREE_NAME_MAX + 1) {
        length = FTREE_NAME_MAX;
        *fault = "a name is longer than 255 bytes";
    }
    if (memchr(text, '\0', length))
        *fault = "a name holds a NUL byte";
    memcpy(name, text, length);
    name[length] = '\0';
}

/* Reads a std_msgs/Header up to its frame_id. */
static ftree_time read_stamp(cdr *in) {
    if (in->is_ros1)
        cdr_uint32(in); /* the sequence number */
    uint32_t seconds = cdr_uint32(in);
    return tf_stamp(in->is_ros1 ? (int64_t)seconds : (int32_t)seconds, cdr_uint32(in));
}

bool ros_message_next_transform(ros_message *message, tf_transform *transform) {
    if (message->left == 0)
        return false;
    message->left--;
    transform->stamp = read_stamp(&message->in);
    transform->fault = NULL;
    read_name(&message->in, message->parent, &transform->fault);
    read_name(&message->in, message->name, &transform->fault);
    transform->parent = message->parent;
    transform->frame = message->name;

    double v[7];
    for (int i = 0; i < 7; i++)
        v[i] = cdr_double(&message->in);
    transform->parent_from_frame =
        (ftree_pose){.translation = {v[0], v[1], v[2]}, .rotation = {v[3], v[4], v[5], v[6]}};
    return !message->in.overrun;
}

bool ros_message_next_position(ros_message *message, double *position) {
    if (message->left == 0)
        return false;
    message->left--;
    const char *fault = NULL; /* open_joint_state has checked the names */
    read_name(&message->in, message->name, &fault);
    *position = cdr_double(&message->positions);
    return true;
}

static const char *open_transforms(ros_message *message, uint32_t count) {
    cdr start = message->in;
    tf_transform ignored;
    message->left = count;
    while (ros_message_next_transform(message, &ignored))
        continue;
    if (message->in.overrun)
        return "it ends before its last transform does";
    message->in = start;
    message->left = count;
    return NULL;
}

static const char *open_joint_state(ros_message *message) {
    size_t length;
    message->stamp = read_stamp(&message->in);
    cdr_string(&message->in, &length); /* frame_id */
    uint32_t names = cdr_sequence(&message->in);

    const char *fault = NULL;
    cdr ahead = message->in;
    for (uint32_t i = 0; i < names && !ahead.overrun; i++)
        read_name(&ahead, message->name, &fault);
    message->left = cdr_uint32(&ahead);
    message->positions = ahead;
    for (uint32_t i = 0; i < message->left && !ahead.overrun; i++)
        cdr_double(&ahead);
    if (ahead.overrun)
        return "it ends before its last position does";
    /* A message with no positions is valid: it reports only velocities or efforts. */
    return message->left > 0 && message->left != names ? "its names and positions do not pair up"
                                                       : fault;
}

const char *ros_message_open(ros_message *message, ros_type type, cdr_encoding encoding,
                             const void *bytes, size_t size) {
    if (!cdr_open(&message->in, encoding, bytes, size))
        return "it is not plain CDR";
    if (type == ROS_JOINT_STATE)
        return open_joint_state(message);
    return open_transforms(message, type == ROS_TF_MESSAGE ? cdr_sequence(&message->in) : 1);
}
