#include "tests/core/math/cases.h"

START_TEST(hermite_and_bezier_reproduce_a_cubic) {
    /* 1 + 2t - 3t^2 + 5t^3, times `k` for the vectors. */
    ftree_vec3 k = {1, -2, 3};
    ftree_vec4 h = {1, -2, 3, 4};
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        double t = random_between(&seed, -1, 2), value = 1 + t * (2 + t * (-3 + t * 5));
        assert_near(ftree_hermite(1, 2, 5, 11, t), value, 1e-13);
        assert_near(ftree_bezier(1, 5.0 / 3, 4.0 / 3, 5, t), value, 1e-13);
        assert_vec3(ftree_vec3_hermite(k, ftree_vec3_scale(k, 2), ftree_vec3_scale(k, 5),
                                       ftree_vec3_scale(k, 11), t),
                    ftree_vec3_scale(k, value), 1e-12);
        assert_vec3(ftree_vec3_bezier(k, ftree_vec3_scale(k, 5.0 / 3), ftree_vec3_scale(k, 4.0 / 3),
                                      ftree_vec3_scale(k, 5), t),
                    ftree_vec3_scale(k, value), 1e-12);
        assert_vec4(ftree_vec4_bezier(h, ftree_vec4_scale(h, 5.0 / 3), ftree_vec4_scale(h, 4.0 / 3),
                                      ftree_vec4_scale(h, 5), t),
                    ftree_vec4_scale(h, value), 1e-12);
    }
}
END_TEST

START_TEST(a_value_that_stands_still_stays_exact) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        double x = random_between(&seed, -1e7, 1e7), t = random_between(&seed, 0, 1);
        assert_near(ftree_lerp(x, x, t), x, 0);
        assert_near(ftree_hermite(x, 0, x, 0, t), x, 0);
    }
}
END_TEST

START_TEST(each_part_of_a_transform_interpolates_on_its_own) {
    ftree_trs end = {{4, 8, -12}, ftree_quat_about_z(2), {5, 1, 9}};
    ftree_trs quarter = ftree_trs_interpolate(ftree_trs_identity(), end, 0.25);
    assert_xyz(quarter.translation, 1, 2, -3);
    assert_quat(quarter.rotation, ftree_quat_about_z(0.5), 1e-15);
    assert_xyz(quarter.scale, 2, 1, 3);
    assert_near(ftree_lerp(2, 6, 0.25), 3, 0);
    assert_vec4(ftree_vec4_lerp(ftree_vec4_make(1, 1, 1, 1), ftree_vec4_make(5, 9, -3, 1), 0.25),
                ftree_vec4_make(2, 3, 0, 1), 0);
}
END_TEST

START_TEST(slerp_is_exact_on_both_sides_of_its_series) {
    uint64_t seed = 1;
    for (int i = 0; i < 100 * CASES; i++) {
        ftree_quat a = any_rotation(&seed);
        ftree_vec3 axis = random_axis(&seed);
        double angle =
            i % 2 ? random_between(&seed, 0, 0.5) : 3.14 * exp(random_between(&seed, -30, 0));
        double t = random_between(&seed, 0, 1);
        ftree_quat b = ftree_quat_scale(ftree_quat_mul(a, ftree_quat_about_unit_axis(axis, angle)),
                                        i % 3 ? 1 : -1);
        assert_quat(ftree_quat_slerp(a, b, t),
                    ftree_quat_mul(a, ftree_quat_about_unit_axis(axis, angle * t)), 3e-15);
    }
}
END_TEST

START_TEST(slerp_starts_exactly_and_ends_on_its_end) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat a = any_rotation(&seed), b = any_rotation(&seed);
        assert_quat(ftree_quat_slerp(a, b, 0), a, 0);
        assert_rotation(ftree_quat_slerp(a, b, 1), b, 3e-15);
    }
}
END_TEST

START_TEST(slerp_extrapolates_at_the_same_rate) {
    assert_quat(ftree_quat_slerp(ftree_quat_identity(), ftree_quat_about_y(0.2), 50),
                ftree_quat_about_y(10), 1e-14);
    assert_quat(ftree_quat_slerp(ftree_quat_identity(), ftree_quat_about_y(0.2), -50),
                ftree_quat_about_y(-10), 1e-14);
}
END_TEST

static ftree_vec3 body_rate(ftree_quat before, ftree_quat after, double step) {
    return ftree_vec3_scale(
        ftree_quat_to_rotation_vector(ftree_quat_mul(ftree_quat_conjugate(before), after)),
        1 / step);
}

START_TEST(a_hermite_rotation_meets_its_ends_at_their_angular_velocities) {
    const double h = 1e-6;
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat ends[2] = {any_rotation(&seed)};
        ends[1] = ftree_quat_mul(ends[0], any_rotation(&seed));
        ftree_vec3 w[2];
        w[0] = random_vec3(&seed, 2);
        w[1] = random_vec3(&seed, 2);
        for (int t = 0; t <= 1; t++) {
            ftree_quat before = ftree_quat_hermite(ends[0], w[0], ends[1], w[1], t - h);
            ftree_quat after = ftree_quat_hermite(ends[0], w[0], ends[1], w[1], t + h);
            assert_rotation(ftree_quat_hermite(ends[0], w[0], ends[1], w[1], t), ends[t], 3e-15);
            assert_vec3(body_rate(before, after, 2 * h), w[t], 1e-8);
        }
    }
}
END_TEST

START_TEST(a_bezier_rotation_meets_its_ends_along_its_legs) {
    const double h = 1e-6;
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat q[4];
        for (int n = 0; n < 4; n++)
            q[n] = any_rotation(&seed);
        for (size_t end = 0; end <= 1; end++) {
            double t = (double)end;
            ftree_quat before = ftree_quat_bezier(q[0], q[1], q[2], q[3], t - h);
            ftree_quat after = ftree_quat_bezier(q[0], q[1], q[2], q[3], t + h);
            assert_rotation(ftree_quat_bezier(q[0], q[1], q[2], q[3], t), q[3 * end], 1e-14);
            assert_vec3(body_rate(before, after, 2 * h),
                        body_rate(q[2 * end], q[2 * end + 1], 1.0 / 3), 1e-8);
        }
    }
}
END_TEST

START_TEST(about_one_axis_rotation_curves_are_the_scalar_ones) {
    ftree_quat a = ftree_quat_about_x(0.1), b = ftree_quat_about_x(1), c = ftree_quat_about_x(-0.5),
               d = ftree_quat_about_x(2);
    assert_quat(ftree_quat_bezier(a, b, c, d, 0.3),
                ftree_quat_about_x(ftree_bezier(0.1, 1, -0.5, 2, 0.3)), 1e-15);
    assert_quat(ftree_quat_hermite(a, ftree_vec3_make(3, 0, 0), d, ftree_vec3_make(-1, 0, 0), 0.3),
                ftree_quat_about_x(ftree_hermite(0.1, 3, 2, -1, 0.3)), 1e-15);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        hermite_and_bezier_reproduce_a_cubic,
        a_value_that_stands_still_stays_exact,
        each_part_of_a_transform_interpolates_on_its_own,
        slerp_is_exact_on_both_sides_of_its_series,
        slerp_starts_exactly_and_ends_on_its_end,
        slerp_extrapolates_at_the_same_rate,
        a_hermite_rotation_meets_its_ends_at_their_angular_velocities,
        a_bezier_rotation_meets_its_ends_along_its_legs,
        about_one_axis_rotation_curves_are_the_scalar_ones,
        NULL,
    };
    return suite_of("curves", tests);
}
