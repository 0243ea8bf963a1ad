/* Gives a fuzzer's input, as a file, to one of the recording readers. */
#ifndef TESTS_FUZZ_RECORDING_INPUT_H
#define TESTS_FUZZ_RECORDING_INPUT_H

#include "client/formats/recordings/common/reader.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static inline void ignore_message(void *context, const recording_message *message) {
    (void)context;
    (void)message;
}

static inline void check_transform(void *context, const tf_transform *transform) {
    (void)context;
    if (strlen(transform->frame) > FTREE_NAME_MAX + 1 ||
        strlen(transform->parent) > FTREE_NAME_MAX + 1)
        abort();
}

static inline bool always_has_joints(void *context) {
    (void)context;
    return true;
}

static inline void check_position(void *context, const char *joint, double position,
                                  ftree_time stamp) {
    (void)context, (void)position, (void)stamp;
    if (strlen(joint) > FTREE_NAME_MAX + 1)
        abort();
}

static inline void check_notice(void *context, const char *text) {
    (void)context;
    if (strlen(text) == 0)
        abort();
}

/* A small compressed input can stand for gigabytes of records, so patience is bounded. */
static inline bool has_had_enough(void *context) {
    return ++*(long *)context > 200000;
}

static inline int read_input(bool (*read_format)(reader *self, int fd, const char *path),
                             const uint8_t *data, size_t size) {
    int fd = memfd_create("input", 0);
    if (fd < 0 || write(fd, data, size) != (ssize_t)size)
        abort();
    long asked = 0;
    ftree_error error;
    recording_options options = {.frame = "camera", .parent = "world"};
    recording_sink sink = {ignore_message, check_transform,   check_notice,  has_had_enough,
                           &asked,         always_has_joints, check_position};
    reader pass = {.options = &options, .sink = &sink, .error = &error, .name = "input"};
    if (!read_format(&pass, fd, "input"))
        check_notice(NULL, error.message);
    reader_finish(&pass);
    close(fd);
    return 0;
}

#endif
