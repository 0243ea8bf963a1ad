// A tf2 listener that steers one robot after another, ported line by line. tf2's lines are the
// comments. Give it something to follow with: frametree set leader follower --xyz 3 4 0
#include <frametree/frametree.hpp> // #include <tf2_ros/transform_listener.h>

#include <cmath>
#include <cstdio>
#include <thread>

using namespace std::chrono_literals;

int main() try {
    // tf2_ros::Buffer buffer(node->get_clock());
    // tf2_ros::TransformListener listener(buffer);
    frametree::Mirror buffer;

    // for (rclcpp::Rate rate(10); rclcpp::ok(); rate.sleep()) {
    for (;; std::this_thread::sleep_for(100ms)) {
        try {
            // auto t = buffer.lookupTransform("follower", "leader", tf2::TimePointZero, 200ms);
            auto t = buffer.lookup("follower", "leader", frametree::common, 200ms);
            // auto to = t.transform.translation;
            auto to = t.pose().translation;
            std::printf("forward %.3f m/s, turn %.3f rad/s\n", 0.5 * std::hypot(to.x, to.y),
                        std::atan2(to.y, to.x));
        } catch (const frametree::Error &error) { // catch (const tf2::TransformException &error)
            std::printf("no transform yet: %s\n", error.what());
        }
        std::fflush(stdout);
    }
} catch (const frametree::Error &error) { // There is no daemon.
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
