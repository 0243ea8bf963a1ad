#include "client/formats/recordings/common/ros_message.h"
#include "tests/fuzz/recording_input.h"

/* A message that opens must give every item that it declares. */
static void read_items(ros_message *message, ros_type type) {
    for (uint32_t left = message->left; left > 0; left--) {
        tf_transform transform;
        double position;
        if (type == ROS_JOINT_STATE && ros_message_next_position(message, &position))
            check_position(NULL, message->name, position, message->stamp);
        else if (type != ROS_JOINT_STATE && ros_message_next_transform(message, &transform))
            check_transform(NULL, &transform);
        else
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    for (cdr_encoding encoding = CDR_ROS2; encoding <= CDR_ROS1; encoding++) {
        for (ros_type type = ROS_TF_MESSAGE; type <= ROS_JOINT_STATE; type++) {
            ros_message message;
            if (ros_message_open(&message, type, encoding, data, size) == NULL)
                read_items(&message, type);
        }
    }
    return 0;
}
