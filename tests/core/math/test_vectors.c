/* Angles, vec3 and vec4. */
#include "tests/core/math/cases.h"

#include <float.h>

START_TEST(wrapping_keeps_the_direction_and_prefers_plus_pi) {
    assert_near(ftree_wrap_angle(FTREE_PI), FTREE_PI, 0);
    assert_near(ftree_wrap_angle(-FTREE_PI), FTREE_PI, 0);
    assert_near(ftree_wrap_angle(1e-300), 1e-300, 0);
    assert_true(isnan(ftree_wrap_angle(INFINITY)));
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        double angle = random_between(&seed, -100, 100), wrapped = ftree_wrap_angle(angle), sine,
               cosine;
        assert_true(wrapped > -FTREE_PI && wrapped <= FTREE_PI);
        ftree_sincos(wrapped, &sine, &cosine);
        assert_near(sine, sin(angle), 1e-14);
        assert_near(cosine, cos(angle), 1e-14);
    }
}
END_TEST

START_TEST(right_angles_convert_exactly) {
    assert_near(ftree_radians(90), FTREE_HALF_PI, 0);
    assert_near(ftree_degrees(-FTREE_TWO_PI), -360, 0);
}
END_TEST

START_TEST(inverse_trigonometry_clamps_but_keeps_nan) {
    assert_near(ftree_acos(1 + 1e-9), 0, 0);
    assert_near(ftree_acos(-2), FTREE_PI, 0);
    assert_near(ftree_asin(-1 - 1e-9), -FTREE_HALF_PI, 0);
    assert_near(ftree_asin(0.5), FTREE_PI / 6, 1e-15);
    assert_true(isnan(ftree_acos(NAN)) && isnan(ftree_asin(NAN)));
}
END_TEST

START_TEST(zoom_is_the_cotangent_of_half_the_view) {
    assert_near(ftree_zoom_from_fov(FTREE_PI / 3), sqrt(3), 1e-15);
    assert_near(ftree_fov_from_zoom(sqrt(3)), FTREE_PI / 3, 1e-15);
}
END_TEST

START_TEST(vec3_arithmetic_gives_known_values) {
    ftree_vec3 a = {2, 3, 6}, b = {1, -4, 5};
    assert_xyz(ftree_vec3_add(a, b), 3, -1, 11);
    assert_xyz(ftree_vec3_sub(a, b), 1, 7, 1);
    assert_xyz(ftree_vec3_negate(b), -1, 4, -5);
    assert_xyz(ftree_vec3_scale(b, 2), 2, -8, 10);
    assert_xyz(ftree_vec3_mul(a, b), 2, -12, 30);
    assert_xyz(ftree_vec3_cross(a, b), 39, -4, -11);
    assert_near(ftree_vec3_dot(a, b), 20, 0);
    assert_near(ftree_vec3_sum(a), 11, 0);
    assert_near(ftree_vec3_product(a), 36, 0);
    assert_near(ftree_vec3_length(a), 7, 0);
    assert_near(ftree_vec3_distance(a, b), sqrt(51), 0);
}
END_TEST

START_TEST(vec4_arithmetic_gives_known_values) {
    ftree_vec4 a = {2, 4, 5, 6}, b = {1, -4, 3, 2};
    assert_vec4(ftree_vec4_add(a, b), ftree_vec4_make(3, 0, 8, 8), 0);
    assert_vec4(ftree_vec4_sub(a, b), ftree_vec4_make(1, 8, 2, 4), 0);
    assert_vec4(ftree_vec4_negate(b), ftree_vec4_make(-1, 4, -3, -2), 0);
    assert_vec4(ftree_vec4_scale(b, 2), ftree_vec4_make(2, -8, 6, 4), 0);
    assert_vec4(ftree_vec4_mul(a, b), ftree_vec4_make(2, -16, 15, 12), 0);
    assert_vec4(ftree_vec4_cross(a, b), ftree_vec4_make(32, -1, -12, 0), 0);
    assert_near(ftree_vec4_dot(a, b), 13, 0);
    assert_near(ftree_vec4_sum(a), 17, 0);
    assert_near(ftree_vec4_product(a), 240, 0);
    assert_near(ftree_vec4_length(a), 9, 0);
    assert_near(ftree_vec4_distance(a, b), sqrt(85), 0);
}
END_TEST

START_TEST(comparisons_see_every_component_and_refuse_nan) {
    for (int i = 0; i < 4; i++) {
        double c[4] = {0, 0, 0, 0};
        c[i] = 0.5;
        assert_true(ftree_vec4_near(ftree_vec4_make(c[0], c[1], c[2], c[3]),
                                    ftree_vec4_make(0, 0, 0, 0), 0.5));
        assert_true(!ftree_vec4_near(ftree_vec4_make(c[0], c[1], c[2], c[3]),
                                     ftree_vec4_make(0, 0, 0, 0), 0.4));
        assert_true(ftree_vec3_near(ftree_vec3_make(c[0], c[1], c[2]), ftree_vec3_make(0, 0, 0),
                                    0.4) == (i == 3));
        c[i] = NAN;
        ftree_vec4 v = {c[0], c[1], c[2], c[3]};
        assert_true(!ftree_vec4_near(v, v, INFINITY) && !ftree_vec4_is_finite(v));
        assert_true(!ftree_quat_is_finite(ftree_quat_make(v.x, v.y, v.z, v.w)));
        assert_true(ftree_vec3_is_finite(ftree_vec3_make(v.x, v.y, v.z)) == (i == 3));
    }
}
END_TEST

START_TEST(length_and_direction_survive_any_magnitude) {
    ftree_vec3 unit;
    for (int exponent = -1074; exponent <= 1020; exponent++) {
        double size = ldexp(1, exponent);
        ftree_vec3 v = {2 * size, -3 * size, 6 * size};
        assert_near(ftree_vec3_length(v) / size, 7, exponent < -1022 ? 1 : 2e-15);
        assert_true(ftree_vec3_normalize(v, &unit));
        assert_xyz(unit, 2.0 / 7, -3.0 / 7, 6.0 / 7);
    }
    assert_true(ftree_vec3_normalize(ftree_vec3_make(DBL_MAX, DBL_MAX, 0), &unit));
    assert_xyz(unit, M_SQRT1_2, M_SQRT1_2, 0);
}
END_TEST

START_TEST(what_has_no_direction_is_refused_and_nothing_is_written) {
    const ftree_vec3 bad[] = {{0, 0, 0}, {1, NAN, 0}, {0, 0, INFINITY}};
    ftree_vec3 out = {7, 8, 9};
    for (int i = 0; i < 3; i++) {
        assert_true(!ftree_vec3_normalize(bad[i], &out));
        assert_true(!ftree_vec3_project(out, bad[i], &out));
        assert_true(!ftree_vec3_reject(out, bad[i], &out));
    }
    assert_xyz(out, 7, 8, 9);
}
END_TEST

START_TEST(projection_and_rejection_split_a_vector) {
    ftree_vec3 part;
    assert_true(ftree_vec3_project(ftree_vec3_make(3, 1, 5), ftree_vec3_make(9, 9, 0), &part));
    assert_xyz(part, 2, 2, 0);
    assert_true(ftree_vec3_reject(ftree_vec3_make(3, 1, 5), ftree_vec3_make(9, 9, 0), &part));
    assert_xyz(part, 1, -1, 5);
    ftree_vec4 v = {1, 2, 3, 6}, axis = {3, 3, 3, 3}, out;
    assert_true(ftree_vec4_project(v, axis, &out));
    assert_vec4(out, axis, 0);
    assert_true(ftree_vec4_reject(v, axis, &out));
    assert_vec4(out, ftree_vec4_make(-2, -1, 0, 3), 0);
    assert_true(!ftree_vec4_reject(v, ftree_vec4_make(0, 0, 0, 0), &out));
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        wrapping_keeps_the_direction_and_prefers_plus_pi,
        right_angles_convert_exactly,
        inverse_trigonometry_clamps_but_keeps_nan,
        zoom_is_the_cotangent_of_half_the_view,
        vec3_arithmetic_gives_known_values,
        vec4_arithmetic_gives_known_values,
        comparisons_see_every_component_and_refuse_nan,
        length_and_direction_survive_any_magnitude,
        what_has_no_direction_is_refused_and_nothing_is_written,
        projection_and_rejection_split_a_vector,
        NULL,
    };
    return suite_of("vectors", tests);
}
