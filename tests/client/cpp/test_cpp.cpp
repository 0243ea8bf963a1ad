// What does not compile, and how times convert.
#include "tests/client/cpp/cases.hpp"

#include <limits>

template <typename T>
constexpr bool is_no_time =
    !std::is_constructible_v<ft::Instant, T> && !std::is_constructible_v<ft::When, T> &&
    !std::is_convertible_v<T, ft::LookupOptions> && !std::is_convertible_v<T, ft::WriteOptions> &&
    !std::is_convertible_v<T, ft::Duration> && !std::is_convertible_v<std::vector<T>, ft::Times>;
static_assert(is_no_time<double> && is_no_time<float> && is_no_time<int> && is_no_time<int64_t>);
static_assert(is_no_time<std::chrono::steady_clock::time_point> && !is_no_time<ft::Time>);
static_assert(!std::is_convertible_v<ft::When, ft::WriteOptions>, "`latest` is not a stamp");
static_assert(!std::is_convertible_v<const std::vector<ft::Vec3> &, ft::Points>);

template <typename... Handles>
constexpr bool only_move = (... && (std::is_nothrow_move_constructible_v<Handles> &&
                                    !std::is_copy_constructible_v<Handles>));
static_assert(
    only_move<ft::Tree, ft::Client, ft::Mirror, ft::Query, ft::JointSet, ft::Subscription>);

START_TEST(an_instant_keeps_every_nanosecond) {
    constexpr int64_t wall = 1700000000123456789;
    ck_assert_int_eq(ft::Instant(ft::Time(std::chrono::nanoseconds(wall))).nanoseconds(), wall);
    ck_assert_int_eq(ft::Instant(0.3s).nanoseconds(), 300000000);
    ck_assert_int_eq(ft::Instant(ft::Duration(-0.7)).nanoseconds(), -700000000);
    ck_assert_int_eq(ft::When(0s).to_c().kind, FTREE_INSTANT);
}
END_TEST

START_TEST(an_instant_that_does_not_fit_is_refused) {
    assert_throws(FTREE_INVALID, ft::Instant{std::chrono::seconds(1700000000123)});
    assert_throws(FTREE_INVALID,
                  ft::Instant{ft::Duration(std::numeric_limits<double>::quiet_NaN())});
}
END_TEST

START_TEST(poses_compose_and_invert) {
    ft::Pose turned = ft::Pose::from_rpy({1, 0, 0}, 0, 0, ftree_radians(90));
    assert_near((turned * along_x(2)).translation.y, 2, 1e-12);
    assert_near((turned.inverse() * ft::Vec3{1, 2, 0}).x, 2, 1e-12);
}
END_TEST

Suite *test_suite(void) {
    TCase *values = tcase_create("values");
    tcase_add_test(values, an_instant_keeps_every_nanosecond);
    tcase_add_test(values, an_instant_that_does_not_fit_is_refused);
    tcase_add_test(values, poses_compose_and_invert);
    Suite *suite = daemon_tests();
    for (TCase *cases : {values, tree_tests(), eigen_tests()})
        suite_add_tcase(suite, cases);
    return suite;
}
