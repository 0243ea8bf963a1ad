#include "client/apps/ros2/ros_time.h"

#include "client/formats/recordings/common/tf.h"
#include "core/base/monotonic.h"

#include <dds/dds.h>
#include <math.h>

static const double SAME_CLOCK = 1; /* the most seconds by which two readings of one clock differ */

void ros_time_observe(ros_time *self, ftree_time stamp) {
    double now = monotonic_now(), step = tf_elapsed(self->stamp, stamp);
    bool jumps = self->has_stamp && (step < -SAME_CLOCK || step > SAME_CLOCK + now - self->arrived);
    if (jumps && (!self->has_outlier || stamp == self->outlier)) {
        self->has_outlier = true;
        self->outlier = stamp;
        return;
    }
    *self = (ros_time){.has_stamp = true,
                       .stamp = stamp,
                       .arrived = now,
                       .is_wall_clock = fabs(tf_elapsed(stamp, dds_time())) <= SAME_CLOCK};
}

ftree_time ros_time_now(const ros_time *self) {
    return self->has_stamp && !self->is_wall_clock ? self->stamp : dds_time();
}
