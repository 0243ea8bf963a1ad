#include "tests/bench/tf2.hpp"

geometry_msgs::TransformStamped to_message(const ftree_sample &sample) {
    const ftree_pose &pose = sample.transform.pose;
    geometry_msgs::TransformStamped message;
    message.header.stamp = to_ros(sample.stamp);
    message.header.frame_id = sample.parent;
    message.child_frame_id = sample.frame;
    auto &[translation, rotation] = message.transform;
    std::tie(translation.x, translation.y, translation.z) =
        std::tie(pose.translation.x, pose.translation.y, pose.translation.z);
    std::tie(rotation.x, rotation.y, rotation.z, rotation.w) =
        std::tie(pose.rotation.x, pose.rotation.y, pose.rotation.z, pose.rotation.w);
    return message;
}
