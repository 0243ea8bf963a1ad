/* Callbacks that touch all that they are given, so that a sanitizer sees a bad pointer. */
#ifndef TESTS_FUZZ_READERS_H
#define TESTS_FUZZ_READERS_H

#include <frametree/types.h>

#include <stdlib.h>
#include <string.h>

static inline void read_name(void *context, const char *name) {
    *(size_t *)context += strlen(name);
}

static inline void read_result(void *context, const char *source, const ftree_result *result,
                               const ftree_error *error) {
    if (!result == !error)
        abort();
    read_name(context, source);
    read_name(context, result ? result->root : error->message);
}

static inline void read_frame(void *context, const ftree_frame_info *info) {
    read_name(context, info->frame.name);
    if (info->frame.parent)
        read_name(context, info->frame.parent);
    if (info->frame.kind == FTREE_JOINT)
        read_name(context, info->frame.joint.name);
    for (size_t i = 0; i < info->publisher_count; i++)
        read_name(context, info->publishers[i]);
}

#endif
