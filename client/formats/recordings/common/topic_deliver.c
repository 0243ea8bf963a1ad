#include "client/formats/recordings/common/topic.h"
#include "core/base/instant.h"
#include "core/base/name.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

/* rosbag2 can compress each message by itself. CDR starts with a zero, so it is never mistaken for
 * a zstd frame. Returns what went wrong, or NULL. */
static const char *decompress(reader *self, const void **bytes, size_t *size) {
    if (*size < 4 || memcmp(*bytes, READER_ZSTD_MAGIC, 4) != 0)
        return NULL;
    if (!self->decompressed)
        self->decompressed = malloc(READER_MESSAGE_MAX);
    if (!self->decompressed)
        return "out of memory";
    *size = ZSTD_decompress(self->decompressed, READER_MESSAGE_MAX, *bytes, *size);
    *bytes = self->decompressed;
    return ZSTD_isError(*size) ? ZSTD_getErrorName(*size) : NULL;
}

/* Returns the namespace that first sent the joint, or NULL when out of memory. */
static const char *joint_owner(reader *self, const char *joint, const topic *from) {
    size_t index = name_table_find(&self->joint_index, joint);
    if (index == NAME_TABLE_NONE) {
        char *entry;
        index = self->joint_owners.count;
        if (!array_reserve(&self->joint_owners, index + 1) ||
            asprintf(&entry, "%s%c%s", joint, '\0', from->ros_namespace) < 0)
            return NULL;
        self->joint_owners.items[self->joint_owners.count++] = entry;
        if (!name_table_add(&self->joint_index, entry, index))
            return NULL;
    }
    return self->joint_owners.items[index] + strlen(joint) + 1;
}

/* Robots in different namespaces often have the same joint names, and must not share a history. */
static bool claim_joint(reader *self, topic *from, const char *joint) {
    const char *owner = joint_owner(self, name_trim(joint), from);
    if (!owner) {
        reader_skip(self, "skipped a position of \"%s\": out of memory", joint);
        return false;
    }
    if (strcmp(owner, from->ros_namespace) == 0)
        return true;
    if (!from->reported_clash)
        reader_notice(self,
                      "joints such as \"%s\" come from the namespaces /%s and /%s; kept the first. "
                      "Choose one with --namespace or --topic",
                      joint, owner, from->ros_namespace);
    from->reported_clash = true;
    return false;
}

static void deliver_positions(reader *self, topic *from, ros_message *message) {
    double position;
    while (!reader_stopped(self) && ros_message_next_position(message, &position))
        if (claim_joint(self, from, message->name))
            self->sink->position(self->sink->context, message->name, position, message->stamp);
}

static void deliver_transforms(reader *self, const topic *from, ros_message *message) {
    tf_transform transform = {.is_static = from->is_static, .space = from->ros_namespace};
    while (!reader_stopped(self) && ros_message_next_transform(message, &transform))
        self->sink->transform(self->sink->context, &transform);
}

void topic_deliver(reader *self, topic *from, ftree_time logged, double progress, const void *bytes,
                   size_t size) {
    ros_message message;
    const char *fault = from->encoding == CDR_ROS2 ? decompress(self, &bytes, &size) : NULL;
    if (!fault)
        fault = ros_message_open(&message, from->type, from->encoding, bytes, size);
    if (fault) {
        reader_skip(self, "skipped the message logged at %s on /%s: %s",
                    format_seconds(logged).text, from->name, fault);
        return;
    }
    reader_announce(self, (recording_message){logged, from->is_static, progress});
    if (from->type == ROS_JOINT_STATE)
        deliver_positions(self, from, &message);
    else
        deliver_transforms(self, from, &message);
}
