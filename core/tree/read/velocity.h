#ifndef CORE_TREE_READ_VELOCITY_H
#define CORE_TREE_READ_VELOCITY_H

#include "core/base/instant.h"

/* Returns the nanoseconds that `velocity` averages over, given its argument in seconds. */
static inline uint64_t velocity_window(double seconds) {
    return duration_nanoseconds(seconds > 0 ? seconds : 0.1);
}

#endif
