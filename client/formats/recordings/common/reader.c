#include "client/formats/recordings/common/reader.h"

#include "client/formats/text/number.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum {
    SKIPS_SHOWN = 10
};

static void describe(const reader *self, ftree_error *into, const char *format, va_list arguments) {
    int used = snprintf(into->message, sizeof into->message, "%.400s: ", self->name);
    vsnprintf(into->message + used, sizeof into->message - (size_t)used, format, arguments);
}

static void notify(const reader *self, const char *format, va_list arguments) {
    ftree_error line;
    describe(self, &line, format, arguments);
    self->sink->notice(self->sink->context, line.message);
}

bool reader_fail(reader *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    self->error->status = FTREE_INVALID;
    describe(self, self->error, format, arguments);
    va_end(arguments);
    return false;
}

void reader_notice(reader *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    notify(self, format, arguments);
    va_end(arguments);
}

void reader_skip(reader *self, const char *format, ...) {
    if (++self->skips > SKIPS_SHOWN)
        return;
    va_list arguments;
    va_start(arguments, format);
    notify(self, format, arguments);
    va_end(arguments);
}

void reader_finish(reader *self) {
    free(self->unpacked);
    self->unpacked = NULL;
    if (self->skips > SKIPS_SHOWN)
        reader_notice(self, "skipped %" PRIu64 " more that could not be read",
                      self->skips - SKIPS_SHOWN);
}

bool reader_stopped(const reader *self) {
    return self->sink->stopped(self->sink->context);
}

bool reader_is_tf_type(const char *type) {
    static const char *const spellings[] = {"tf2_msgs/msg/TFMessage", "tf2_msgs/TFMessage",
                                            "tf2_msgs::msg::TFMessage", "tf/tfMessage"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
        if (strcmp(type, spellings[i]) == 0)
            return true;
    return false;
}

/* `space` need not be terminated; `wanted` may have slashes at either end. */
static bool is_wanted(const char *wanted, const char *space, size_t length) {
    if (!wanted)
        return true;
    wanted += strspn(wanted, "/");
    return strncmp(wanted, space, length) == 0 &&
           wanted[length + strspn(wanted + length, "/")] == '\0';
}

topic *reader_topic(reader *self, const char *name, bool has_tf_type, const char *encoding) {
    const char *space = name + strspn(name, "/");
    const char *slash = strrchr(space, '/');
    const char *leaf = slash ? slash + 1 : space;
    size_t length = slash ? (size_t)(slash - space) : 0;
    bool is_static = strcmp(leaf, "tf_static") == 0;
    if ((!is_static && strcmp(leaf, "tf") != 0) ||
        !is_wanted(self->options->ros_namespace, space, length))
        return NULL;

    bool ros1 = strcmp(encoding, "ros1") == 0;
    if (!has_tf_type || (!ros1 && strcmp(encoding, "cdr") != 0)) {
        reader_skip(self, "skipped the topic %s: it is not tf2_msgs/msg/TFMessage in CDR", name);
        return NULL;
    }
    topic *found = calloc(1, sizeof *found + length + 1);
    if (!found) {
        reader_skip(self, "skipped the topic %s: out of memory", name);
        return NULL;
    }
    found->is_static = is_static;
    found->encoding = ros1 ? CDR_ROS1 : CDR_ROS2;
    memcpy(found->space, space, length);
    return found;
}

void reader_announce(reader *self, recording_message message) {
    if (self->parts > 1)
        message.progress = ((double)self->part + message.progress) / (double)self->parts;
    self->messages++;
    self->sink->message(self->sink->context, &message);
}

/* rosbag2 can compress each message by itself. CDR starts with a zero, so there is no doubt. */
static const char *unpack(reader *self, const void **bytes, size_t *size) {
    if (*size < 4 || memcmp(*bytes, READER_ZSTD_MAGIC, 4) != 0)
        return NULL;
    if (!self->unpacked)
        self->unpacked = malloc(READER_MESSAGE_MAX);
    if (!self->unpacked)
        return "out of memory";
    *size = ZSTD_decompress(self->unpacked, READER_MESSAGE_MAX, *bytes, *size);
    *bytes = self->unpacked;
    return ZSTD_isError(*size) ? ZSTD_getErrorName(*size) : NULL;
}

void reader_deliver(reader *self, const topic *from, ftree_time logged, double progress,
                    const void *bytes, size_t size) {
    cdr_message message;
    const char *fault = unpack(self, &bytes, &size);
    if (!fault)
        fault = cdr_open(&message, from->encoding, bytes, size);
    if (fault) {
        char when[TEXT_NUMBER_SIZE];
        reader_skip(self, "skipped the message logged at %s on %s%s/%s: %s",
                    text_format_seconds(logged, when), from->space[0] ? "/" : "", from->space,
                    from->is_static ? "tf_static" : "tf", fault);
        return;
    }
    reader_announce(self, (recording_message){logged, from->is_static, progress});
    tf_transform transform = {.is_static = from->is_static, .space = from->space};
    while (!reader_stopped(self) && cdr_next(&message, &transform))
        self->sink->transform(self->sink->context, &transform);
}
