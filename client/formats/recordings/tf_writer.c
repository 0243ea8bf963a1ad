#include "client/formats/recordings/tf_writer.h"

#include <stdlib.h>
#include <string.h>

enum {
    MESSAGE_SIZE = 1 << 20, /* a longer message is ended, and another is begun */
    CDR_HEADER_SIZE = 4
};

#define DEPENDENCY(name)                                                                           \
    "================================================================================\n"           \
    "MSG: " name "\n"

/* clang-format off */
static const char definition[] =
    "geometry_msgs/TransformStamped[] transforms\n"
    DEPENDENCY("geometry_msgs/TransformStamped")
    "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/Transform transform\n"
    DEPENDENCY("std_msgs/Header") "builtin_interfaces/Time stamp\nstring frame_id\n"
    DEPENDENCY("builtin_interfaces/Time") "int32 sec\nuint32 nanosec\n"
    DEPENDENCY("geometry_msgs/Transform")
    "geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation\n"
    DEPENDENCY("geometry_msgs/Vector3") "float64 x\nfloat64 y\nfloat64 z\n"
    DEPENDENCY("geometry_msgs/Quaternion") "float64 x\nfloat64 y\nfloat64 z\nfloat64 w\n";

/* Reliable, with the last 100 messages kept. The policies are numbers, which every release of
 * rosbag2 reads. Durability is 1 for transient local and 2 for volatile. */
#define QOS(durability)                                                                            \
    "- history: 1\n  depth: 100\n  reliability: 1\n  durability: " durability "\n"                 \
    "  deadline:\n    sec: 0\n    nsec: 0\n  lifespan:\n    sec: 0\n    nsec: 0\n"                 \
    "  liveliness: 1\n  liveliness_lease_duration:\n    sec: 0\n    nsec: 0\n"                     \
    "  avoid_ros_namespace_conventions: false"
/* clang-format on */

/* `is_static` is the index. */
static const mcap_channel channels[] = {{"/tf", QOS("2")}, {"/tf_static", QOS("1")}};
static const mcap_layout layout = {"tf2_msgs/msg/TFMessage", definition, channels, 2};

/* CDR aligns a value to its size, counting from the end of the header. */
static void put_aligned(byte_buffer *out, uint64_t value, size_t size) {
    bytes_integer(out, 0, (size - (out->count - CDR_HEADER_SIZE) % size) % size);
    bytes_integer(out, value, size);
}

static void put_name(byte_buffer *out, const char *name) {
    put_aligned(out, strlen(name) + 1, 4);
    bytes_append(out, name, strlen(name) + 1);
}

static void put_pose(byte_buffer *out, ftree_pose pose) {
    ftree_vec3 t = pose.translation;
    ftree_quat q = pose.rotation;
    const double numbers[7] = {t.x, t.y, t.z, q.x, q.y, q.z, q.w};
    uint64_t bits[7];
    memcpy(bits, numbers, sizeof bits);
    for (size_t i = 0; i < 7; i++)
        put_aligned(out, bits[i], 8);
}

static void end_message(tf_writer *self) {
    if (self->count == 0)
        return;
    bytes_patch(&self->message, CDR_HEADER_SIZE, self->count, 4);
    mcap_writer_add(&self->file, self->is_static, self->logged < 0 ? 0 : (uint64_t)self->logged,
                    &self->message);
    self->message.count = self->count = 0;
}

void tf_writer_start(tf_writer *self, int fd) {
    *self = (tf_writer){0};
    mcap_writer_start(&self->file, fd, &layout);
}

bool tf_writer_add(tf_writer *self, const tf_transform *transform, ftree_time logged) {
    int64_t nanoseconds = transform->stamp % TF_SECOND;
    int64_t seconds = transform->stamp / TF_SECOND - (nanoseconds < 0);
    if (seconds < INT32_MIN || seconds > INT32_MAX)
        return false;
    byte_buffer *out = &self->message;
    if (transform->is_static != self->is_static || logged != self->logged ||
        out->count >= MESSAGE_SIZE)
        end_message(self);
    if (self->count++ == 0) {
        bytes_append(out, (uint8_t[]){0, 1, 0, 0}, CDR_HEADER_SIZE); /* little-endian CDR */
        bytes_integer(out, 0, 4);
        self->is_static = transform->is_static;
        self->logged = logged;
    }
    put_aligned(out, (uint64_t)seconds, 4);
    put_aligned(out, (uint64_t)(transform->stamp - seconds * TF_SECOND), 4);
    put_name(out, transform->parent);
    put_name(out, transform->frame);
    put_pose(out, transform->parent_from_frame);
    return true;
}

void tf_writer_flush(tf_writer *self) {
    end_message(self);
    mcap_writer_flush(&self->file);
}

void tf_writer_withdraw_static(tf_writer *self) {
    end_message(self);
    mcap_writer_withdraw(&self->file, true);
}

int tf_writer_finish(tf_writer *self) {
    end_message(self);
    free(self->message.items);
    return mcap_writer_finish(&self->file);
}
