#include "client/formats/recordings/common/topic.h"
#include "core/base/name.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *last_part(const char *name) {
    const char *slash = strrchr(name, '/');
    return slash ? slash + 1 : name;
}

/* True if "static" is a word of the name's last part, as in tf_static and static_transforms. */
static bool has_static_name(const char *name) {
    for (const char *word = last_part(name); *word; word += *word == '_') {
        size_t length = strcspn(word, "_");
        if (length == strlen("static") && strncmp(word, "static", length) == 0)
            return true;
        word += length;
    }
    return false;
}

/* `wanted` may have slashes at either end, and NULL matches every namespace. */
static bool namespace_matches(const char *wanted, const char *actual) {
    if (!wanted)
        return true;
    wanted = name_trim(wanted);
    size_t length = strlen(actual);
    return strncmp(wanted, actual, length) == 0 && *name_trim(wanted + length) == '\0';
}

/* True if the options name this topic, which then counts as found. */
static bool find_in_options(reader *self, const char *name) {
    bool is_named = false;
    for (size_t i = 0; self->options->topics[i]; i++)
        if (strcmp(name_trim(self->options->topics[i]), name) == 0)
            is_named = self->found[i] = true;
    return is_named;
}

static bool names_static_topic(const recording_options *options) {
    for (size_t i = 0; options->topics[i]; i++)
        if (has_static_name(options->topics[i]))
            return true;
    return false;
}

static bool is_played_by_default(const recording_options *options, const topic *candidate) {
    const char *last = last_part(candidate->name);
    if (!namespace_matches(options->ros_namespace, candidate->ros_namespace))
        return false;
    if (strcmp(last, "tf_static") == 0)
        return !names_static_topic(options);
    return !options->topics[0] && (strcmp(last, "tf") == 0 || strcmp(last, "joint_states") == 0);
}

static bool has_joints(reader *self) {
    const recording_sink *sink = self->sink;
    if (sink->has_joints && sink->has_joints(sink->context))
        return true;
    self->ignored_joint_states = true;
    return false;
}

static bool is_played(reader *self, const topic *candidate, const char *encoding) {
    if (!find_in_options(self, candidate->name) && !is_played_by_default(self->options, candidate))
        return false;
    if (candidate->type == ROS_OTHER ||
        (candidate->encoding == CDR_ROS2 && strcmp(encoding, "cdr") != 0)) {
        reader_skip(self,
                    "skipped the topic /%s: it is not a TFMessage, TransformStamped or JointState "
                    "in the serialisation of ROS 1 or 2",
                    candidate->name);
        return false;
    }
    return candidate->type != ROS_JOINT_STATE || has_joints(self);
}

topic *topic_select(reader *self, const char *name, ros_type type, const char *encoding) {
    name = name_trim(name);
    const char *last = last_part(name);
    topic candidate = {.type = type,
                       .encoding = strcmp(encoding, "ros1") == 0 ? CDR_ROS1 : CDR_ROS2,
                       .is_static = type != ROS_JOINT_STATE && has_static_name(name)};
    if (strlen(name) >= sizeof candidate.name)
        return NULL;
    snprintf(candidate.name, sizeof candidate.name, "%s", name);
    memcpy(candidate.ros_namespace, name, last > name ? (size_t)(last - name) - 1 : 0);
    if (type == ROS_UNDECLARED)
        candidate.type = strcmp(last, "joint_states") == 0 ? ROS_JOINT_STATE : ROS_TF_MESSAGE;

    if (!is_played(self, &candidate, encoding)) {
        if ((type == ROS_TF_MESSAGE || type == ROS_TRANSFORM_STAMPED) && !self->other_tf_topic[0])
            memcpy(self->other_tf_topic, candidate.name, sizeof candidate.name);
        return NULL;
    }
    topic *selected = malloc(sizeof *selected);
    if (selected)
        *selected = candidate;
    else
        reader_skip(self, "skipped the topic /%s: out of memory", name);
    return selected;
}
