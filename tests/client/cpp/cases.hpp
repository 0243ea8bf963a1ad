// What the tests of <frametree/frametree.hpp> share.
#ifndef TESTS_CLIENT_CPP_CASES_HPP
#define TESTS_CLIENT_CPP_CASES_HPP

#include <frametree/frametree.hpp>

#include "tests/support/suite.h"

namespace ft = frametree;
using namespace std::chrono_literals;

Suite *daemon_tests();
TCase *tree_tests();
TCase *eigen_tests();

template <typename Work> ft::Error error_of(Work work) {
    try {
        work();
    } catch (const ft::Error &error) {
        return error;
    }
    return {FTREE_OK, "nothing was thrown"};
}

#define assert_throws(status, ...)                                                                 \
    ck_assert_str_eq(error_of([&] { __VA_ARGS__; }).code_name(), ftree_status_name(status))

inline ft::Pose along_x(double x) {
    return ft::Pose::from_xyz(x, 0, 0);
}

inline double x_of(const ft::Result &result) {
    return result.pose().translation.x;
}

// The cart drives along x at 1 m/s for 2 s, with a lidar 1 m ahead.
template <typename Writer> void drive_cart(Writer &writer) {
    writer.set("lidar", "cart", along_x(1));
    writer.publish("cart", "map", along_x(0), 0s);
    writer.publish({{"cart", "", along_x(1), 1s}, {"cart", "map", along_x(2)}}, 2s);
}

// Each of the three readers must give these answers after drive_cart.
template <typename Reader> void check_reads(const Reader &reader) {
    ft::Result result = reader.lookup("map", "lidar", 500ms);
    assert_near(x_of(result), 1.5, 1e-12);
    ck_assert(result.stamp == ft::Time(500ms) && !result.flags.gap);
    ck_assert(reader.lookup(ft::root, std::string("lidar")).root == "map");
    ck_assert(!reader.lookup("cart", std::string_view("lidars", 5)).stamp);

    ft::Error error = error_of([&] { reader.lookup("map", "lidar", 3s); });
    ck_assert(error.code() == FTREE_TOO_NEW && error.details().newest == 2000000000);
    ck_assert_str_eq(error.details().name, "cart");
    ftree_error why;
    ck_assert(!reader.try_lookup("map", "radar", {}, &why) && why.status == FTREE_UNKNOWN_FRAME);
    ck_assert(reader.try_lookup("map", "cart", ft::common)->stamp == ft::Time(2s));

    std::vector<ft::Answer> answers =
        reader.lookup_many("map", {"lidar", "radar", "/cart", "lidar"});
    ck_assert(answers.size() == 4 && x_of(answers[0].result()) == 3 && !answers[0].error());
    ck_assert(x_of(answers[2].result()) == 2 && answers[3].source() == "lidar");
    assert_throws(FTREE_UNKNOWN_FRAME, answers[1].result());
    ck_assert(reader.lookup_many("map", {}).empty() && reader.lookup_all("map").size() == 3);
    ck_assert_uint_eq(reader.frames().size(), 3);

    std::vector<std::chrono::nanoseconds> times{0s, 1500ms};
    assert_near(reader.trajectory("map", "cart", times).poses.at(1).translation.x, 1.5, 1e-12);
    assert_near(reader.velocity("map", "lidar", 1s).linear.x, 1, 1e-12);

    std::vector<ft::Vec3> cloud{{5, 0, 0}, {3.5, 0, 0}}; // a wall at x = 6, seen twice
    ft::LookupOptions at_end = 2s;
    at_end.fixed = "map";
    ck_assert(reader.deskew("lidar", "lidar", cloud, times, at_end).stamp == ft::Time(2s));
    assert_near(cloud[0].x, 3, 1e-12);
    assert_near(cloud[1].x, 3, 1e-12);
    reader.transform("map", "lidar", cloud);
    assert_near(cloud[1].x, 6, 1e-12);
    cloud.pop_back();
    assert_throws(FTREE_INVALID, reader.deskew("map", "lidar", cloud, times));
}

#endif
