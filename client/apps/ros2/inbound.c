#include "client/apps/ros2/inbound.h"

#include "client/apps/ros2/log.h"

enum {
    TAKE_MAX = 256 /* messages of one topic at a time, so that a flood starves nothing else */
};

static ftree_time stamp_of(const std_msgs_msg_dds__Header_ *header) {
    return tf_stamp(header->stamp.sec, header->stamp.nanosec);
}

static void take_transforms(inbound *self, const ros_tf_message *message, bool is_static) {
    for (uint32_t i = 0; i < message->transforms._length; i++) {
        const ros_transform *from = &message->transforms._buffer[i];
        const geometry_msgs_msg_dds__Vector3_ *t = &from->transform.translation;
        const geometry_msgs_msg_dds__Quaternion_ *q = &from->transform.rotation;
        tf_transform transform = {
            .frame = from->child_frame_id,
            .parent = from->header.frame_id,
            .stamp = stamp_of(&from->header),
            .parent_from_frame = {{t->x, t->y, t->z}, {q->x, q->y, q->z, q->w}},
            .is_static = is_static,
            .space = ""};
        relay_transform(self->relay, &transform);
        if (is_static) {
            static_record_add(&self->static_record, from);
        } else {
            ros_time_observe(&self->time, transform.stamp);
            self->has_heard_tf = true;
        }
    }
}

static void take_positions(inbound *self, const ros_joint_state *message) {
    uint32_t count = message->position._length;
    if (count == 0) /* it reports only velocities or efforts */
        return;
    if (count != message->name._length) {
        if (!self->reported_mismatch)
            bridge_log("skipping joint states whose names and positions do not pair up (%u and %u)",
                       message->name._length, count);
        self->reported_mismatch = true;
        return;
    }
    ftree_time stamp = stamp_of(&message->header);
    if (!self->has_heard_tf && stamp != 0) /* 0 means that the publisher sets no stamps */
        ros_time_observe(&self->time, stamp);
    for (uint32_t i = 0; i < count; i++)
        relay_position(self->relay, message->name._buffer[i], message->position._buffer[i], stamp);
}

static void take(inbound *self, const domain *from, dds_entity_t reader) {
    void *messages[TAKE_MAX] = {NULL}; /* NULL asks DDS to lend its own buffers */
    dds_sample_info_t infos[TAKE_MAX];
    int count = dds_take(reader, messages, infos, TAKE_MAX, TAKE_MAX);
    for (int i = 0; i < count; i++) {
        if (!infos[i].valid_data) /* it only says that a writer has gone */
            continue;
        if (reader == from->joint_reader)
            take_positions(self, messages[i]);
        else
            take_transforms(self, messages[i], reader == from->static_reader);
        relay_boundary(self->relay);
    }
    if (count > 0)
        dds_return_loan(reader, messages, count);
}

void inbound_take(inbound *self, const domain *from) {
    take(self, from, from->static_reader);
    take(self, from, from->tf_reader);
    if (from->joint_reader)
        take(self, from, from->joint_reader);
}
