// The standard tree: a chain of 8 moving links with 10 s of history, for frametree and for tf2.
#ifndef TESTS_BENCH_CHAIN_HPP
#define TESTS_BENCH_CHAIN_HPP

#include "tests/bench/rig.hpp"

#include <tf2/buffer_core.h>

class Chain {
  public:
    static constexpr int LINKS = 8;
    static const char *const BASE, *const TIP;

    // With `jitter`, each stamp is off by up to 40% of the period, for each link on its own.
    explicit Chain(int hertz = 100, bool jitter = false);

    // The samples of these ticks, link by link. Those up to ticks() fill the history.
    std::vector<ftree_sample> samples(int first, int end) const;
    int ticks() const {
        return 10 * hertz;
    }

    void fill(ftree_tree *tree) const;
    void fill(ftree_client *client) const;
    void fill(tf2::BufferCore &buffer) const;

    // Seeded, and within every link's history.
    static std::vector<ftree_time> random_instants(size_t count);

  private:
    int hertz;
    bool jitter;
};

geometry_msgs::TransformStamped to_message(const ftree_sample &sample);

inline ros::Time to_ros(ftree_time instant) {
    return ros::Time().fromNSec(instant);
}

// To 1e-9: tf2 rounds stamps to doubles.
void require_equal(const ftree_pose &ours, const geometry_msgs::TransformStamped &theirs);

// tf2's lookups of the tip in the base, in seconds each. An instant of 0 is its common time.
double time_tf2(const tf2::BufferCore &buffer, const std::vector<ftree_time> &instants);
geometry_msgs::TransformStamped ask_tf2(const tf2::BufferCore &buffer, ftree_time instant);

// The same for frametree.
inline void aim(ftree_lookup_options &options, ftree_time instant) {
    options.time = instant ? ftree_at(instant) : ftree_when{FTREE_COMMON, 0};
}

#endif
