// De-skews a sweep of a lidar with 128 rings and 2,048 columns, at the tip of the standard tree.
#include "tests/bench/benchmarks.hpp"
#include "tests/bench/chain.hpp"

#include <Eigen/Geometry>

static constexpr Eigen::Index RINGS = 128, COLUMNS = 2048, POINTS = RINGS * COLUMNS;
static constexpr ftree_time SWEEP = 100000000;
static constexpr double GOAL_SECONDS = 3e-3;

static Eigen::Isometry3d to_eigen(const ftree_pose &pose) {
    const auto &[t, q] = pose;
    return Eigen::Translation3d(t.x, t.y, t.z) * Eigen::Quaterniond(q.w, q.x, q.y, q.z);
}

// Point i has the instant number `(i / run) % distinct`. The peer is told so, and therefore looks
// each instant up only once.
static void measure(const char *work, Eigen::Index distinct, Eigen::Index run) {
    Tree tree = make_tree();
    tf2::BufferCore buffer;
    Chain().fill(tree.get());
    Chain().fill(buffer);
    ftree_time start = Chain::random_instants(1)[0] - SWEEP;
    std::vector<ftree_time> times(POINTS);
    for (Eigen::Index i = 0; i < POINTS; i++)
        times[i] = start + (i / run) % distinct * SWEEP / distinct;
    Eigen::Matrix3Xd in = 10 * Eigen::Matrix3Xd::Random(3, POINTS), out = in, theirs = in;
    ftree_points points{};
    points.kind = FTREE_POINTS;
    points.dtype = FTREE_F64;
    points.count = POINTS;
    points.in = in.data();
    points.out = out.data();
    ftree_error error;
    std::vector<Eigen::Isometry3d> poses(distinct);

    auto ours = [&] {
        require(ftree_tree_deskew(tree.get(), Chain::BASE, Chain::TIP, &points, times.data(),
                                  nullptr, &error),
                error);
    };
    auto tf2_and_eigen = [&] {
        for (Eigen::Index k = 0; k < distinct; k++)
            poses[k] = to_eigen(to_pose(look_up_tf2(buffer, times[k * run])));
        for (Eigen::Index i = 0; i < POINTS;)
            for (const Eigen::Isometry3d &pose : poses)
                for (Eigen::Index end = i + run; i < end; i++)
                    theirs.col(i) = pose * in.col(i).eval();
    };
    bool has_goal = distinct == COLUMNS;
    Timings seconds = alternate([&] { return seconds_of(ours); },
                                [&] { return seconds_of(tf2_and_eigen); }, has_goal ? 51 : 3);
    report(work, duration_text(seconds.ours), "tf2 and Eigen " + duration_text(seconds.peer),
           text("%.2fx as fast", seconds.peer / seconds.ours),
           has_goal ? "under " + duration_text(GOAL_SECONDS) : "",
           !has_goal || seconds.ours < GOAL_SECONDS);

    require((out - theirs).cwiseAbs().maxCoeff() < 1e-8, "frametree and tf2 disagree");
    for (Eigen::Index i = 0; i < POINTS; i++) {
        ftree_lookup_options options{};
        options.time = ftree_at(times[i]);
        ftree_result result;
        require(ftree_tree_lookup(tree.get(), Chain::BASE, Chain::TIP, &options, &result, &error),
                error);
        require((to_eigen(result.transform.pose) * in.col(i).eval() - out.col(i)).norm() < 1e-9,
                "a de-skewed point differs from a lookup at its instant");
    }
}

void bench_deskew() {
    measure("de-skew 262,144 points, column by column", COLUMNS, RINGS);
    measure("de-skew 262,144 points, ring by ring", COLUMNS, 1);
    measure("de-skew 262,144 points, each at its own instant", POINTS, 1);
}
