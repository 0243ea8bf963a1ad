// Conversions between frametree's values and tf2's.
#ifndef TESTS_BENCH_TF2_HPP
#define TESTS_BENCH_TF2_HPP

#include <frametree/types.h>

#include <tf2/buffer_core.h>

geometry_msgs::TransformStamped to_message(const ftree_sample &sample);

inline ftree_pose to_pose(const geometry_msgs::TransformStamped &message) {
    const auto &[t, q] = message.transform;
    return {{t.x, t.y, t.z}, {q.x, q.y, q.z, q.w}};
}

inline ros::Time to_ros(ftree_time instant) {
    return ros::Time().fromNSec(instant);
}

// An instant of 0 means the common time, as it does in tf2.
inline void set_time(ftree_lookup_options &options, ftree_time instant) {
    options.time = instant ? ftree_at(instant) : ftree_when{FTREE_COMMON, 0};
}

#endif
