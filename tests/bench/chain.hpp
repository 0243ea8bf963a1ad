// The standard tree: a chain of 8 moving links with 10 s of history, for frametree and for tf2.
#ifndef TESTS_BENCH_CHAIN_HPP
#define TESTS_BENCH_CHAIN_HPP

#include "tests/bench/fixtures.hpp"
#include "tests/bench/tf2.hpp"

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

    // The instants are the same on every run, and lie within every link's history.
    static std::vector<ftree_time> random_instants(size_t count);

  private:
    int hertz;
    bool jitter;
};

void require_equal(const ftree_pose &ours, const geometry_msgs::TransformStamped &theirs);

// Returns the seconds that tf2 takes for one lookup of the tip in the base. An instant of 0 means
// the common time.
double time_tf2(const tf2::BufferCore &buffer, const std::vector<ftree_time> &instants);
geometry_msgs::TransformStamped look_up_tf2(const tf2::BufferCore &buffer, ftree_time instant);

#endif
