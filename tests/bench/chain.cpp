#include "tests/bench/chain.hpp"

#include "tests/support/random.h"

static constexpr ftree_time SECOND = 1000000000, START = 100 * SECOND;
static const char *const NAMES[] = {"base_link",    "shoulder_link", "upper_arm_link",
                                    "forearm_link", "wrist_1_link",  "wrist_2_link",
                                    "wrist_3_link", "flange",        "tool0"};
const char *const Chain::BASE = "base_link", *const Chain::TIP = "tool0";

Chain::Chain(int hertz, bool jitter) : hertz(hertz), jitter(jitter) {
}

// Every link slides and turns about all three axes, at up to about 3 rad/s.
static ftree_pose pose_at(int link, double time) {
    double phase = (1 + 0.1 * link) * time + link;
    ftree_vec3 turn = {sin(phase), 0.8 * cos(1.3 * phase), 0.6 * sin(0.7 * phase)};
    return {{0.3 + 0.05 * sin(phase), 0.05 * cos(phase), 0.1 * sin(0.5 * phase)},
            ftree_quat_from_rotation_vector(turn)};
}

std::vector<ftree_sample> Chain::samples(int first, int end) const {
    std::vector<ftree_sample> all;
    uint64_t seed = first;
    ftree_time period = SECOND / hertz;
    for (int tick = first; tick < end; tick++)
        for (int link = 0; link < LINKS; link++) {
            double offset = jitter ? random_between(&seed, -0.4, 0.4) : 0;
            ftree_time since =
                tick * period + static_cast<ftree_time>(offset * static_cast<double>(period));
            all.push_back({NAMES[link + 1], NAMES[link],
                           ftree_rigid(pose_at(link, static_cast<double>(since) * 1e-9)), true,
                           START + since});
        }
    return all;
}

void Chain::fill(ftree_tree *tree) const {
    ftree_error error;
    for (const ftree_sample &sample : samples(0, ticks()))
        require(ftree_tree_publish(tree, &sample, 1, nullptr, &error), error);
}

void Chain::fill(ftree_client *client) const {
    ftree_error error;
    std::vector<ftree_sample> all = samples(0, ticks());
    require(ftree_client_publish(client, all.data(), all.size(), nullptr, &error), error);
}

void Chain::fill(tf2::BufferCore &buffer) const {
    for (const ftree_sample &sample : samples(0, ticks()))
        require(buffer.setTransform(to_message(sample), "bench"), "tf2 refused a sample");
}

std::vector<ftree_time> Chain::random_instants(size_t count) {
    std::vector<ftree_time> instants(count);
    uint64_t seed = 1;
    for (ftree_time &instant : instants)
        instant = START + static_cast<ftree_time>(random_between(&seed, 0.02, 9.98) * 1e9);
    return instants;
}

void require_equal(const ftree_pose &ours, const geometry_msgs::TransformStamped &theirs) {
    require_equal({ours}, {to_pose(theirs)}, "tf2");
}

geometry_msgs::TransformStamped look_up_tf2(const tf2::BufferCore &buffer, ftree_time instant) {
    return buffer.lookupTransform(Chain::BASE, Chain::TIP, to_ros(instant));
}

double time_tf2(const tf2::BufferCore &buffer, const std::vector<ftree_time> &instants) {
    const std::string base = Chain::BASE, tip = Chain::TIP;
    return seconds_of([&] {
               for (ftree_time instant : instants)
                   buffer.lookupTransform(base, tip, to_ros(instant));
           }) /
           static_cast<double>(instants.size());
}
