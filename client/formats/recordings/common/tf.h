/* One transform from a recording or from a live ROS system. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_TF_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_TF_H

#include <frametree/types.h>

#define TF_SECOND INT64_C(1000000000)

/* Nothing in it has been checked. The strings are borrowed for the length of a call. */
typedef struct tf_transform {
    const char *frame;
    const char *parent;
    ftree_time stamp;
    ftree_pose parent_from_frame;
    const ftree_vec3 *scale; /* NULL for none; only a sample of an animation has one */
    bool is_static;
    const char *space; /* its topic's namespace without outer slashes; "" for /tf itself */
    const char *fault; /* why it is unusable, if its reader knows that, or NULL */
} tf_transform;

/* Receives one line for the user. It quotes the source's names, so escape it for a terminal. */
typedef void tf_notice_fn(void *context, const char *text);

static inline ftree_time tf_stamp(int64_t seconds, uint32_t nanoseconds) {
    return seconds * TF_SECOND + nanoseconds;
}

/* Returns seconds. It cannot overflow. */
static inline double tf_elapsed(ftree_time from, ftree_time to) {
    return from <= to ? (double)((uint64_t)to - (uint64_t)from) / 1e9
                      : (double)((uint64_t)from - (uint64_t)to) / -1e9;
}

#endif
