#include "tests/bench/benchmarks.hpp"
#include "tests/bench/chain.hpp"

#include <Eigen/Geometry>
#include <cstring>

// The lookup is part of the time. Eigen works in float, and is given the quicker of two forms.
void bench_points() {
    constexpr Eigen::Index COUNT = 1000000;
    Tree tree = make_tree();
    Chain().fill(tree.get());
    Eigen::Matrix3Xf in = 10 * Eigen::Matrix3Xf::Random(3, COUNT), out(3, COUNT), theirs(3, COUNT);
    ftree_points points{};
    points.kind = FTREE_POINTS;
    points.dtype = FTREE_F32;
    points.count = COUNT;
    points.in = in.data();
    points.out = out.data();
    ftree_result result;
    ftree_error error;
    require(ftree_tree_lookup(tree.get(), Chain::BASE, Chain::TIP, nullptr, &result, &error),
            error);
    const auto &[t, q] = result.transform.pose;
    Eigen::Isometry3f pose =
        (Eigen::Translation3d(t.x, t.y, t.z) * Eigen::Quaterniond(q.w, q.x, q.y, q.z))
            .cast<float>();

    auto ours = [&] {
        return seconds_of([&] {
            require(
                ftree_tree_transform(tree.get(), Chain::BASE, Chain::TIP, &points, nullptr, &error),
                error);
        });
    };
    auto eigen = [&] {
        double at_once = seconds_of([&] {
            theirs.noalias() = pose.linear() * in;
            theirs.colwise() += pose.translation();
        });
        double by_point = seconds_of([&] {
            for (Eigen::Index i = 0; i < COUNT; i++)
                theirs.col(i) = pose.linear() * in.col(i) + pose.translation();
        });
        return fmin(at_once, by_point);
    };
    auto copy = [&] {
        return seconds_of([&] { memcpy(theirs.data(), in.data(), 3 * COUNT * sizeof(float)); });
    };
    const char *work = "1,000,000 packed float points";
    report_faster(work, "Eigen", alternate(ours, eigen, 51), 1);
    require(((out - theirs).array().abs() < 1e-4F).all(), "frametree and Eigen disagree");
    report_within(work, "memcpy", alternate(ours, copy, 51), 1.5);
}
