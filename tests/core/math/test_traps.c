/* Mistakes that widely circulated listings of these routines make. */
#include "tests/core/math/cases.h"

START_TEST(the_identity_moves_no_point) {
    assert_vec3(ftree_affine_apply_point(ftree_affine_identity(), ftree_vec3_make(1, 2, 3)),
                ftree_vec3_make(1, 2, 3), 0);
}
END_TEST

START_TEST(a_quarter_turn_about_y_takes_x_to_minus_z) {
    ftree_quat q = ftree_quat_about_y(FTREE_HALF_PI);
    ftree_vec3 x = {1, 0, 0};
    assert_xyz(ftree_quat_rotate(q, x), 0, 0, -1);
    assert_xyz(ftree_mat3_apply(ftree_mat3_from_quat(q), x), 0, 0, -1);
    assert_xyz(ftree_affine_apply_point(ftree_affine_rotate(FTREE_AXIS_Y, FTREE_HALF_PI), x), 0, 0,
               -1);
    assert_xyz(ftree_affine_apply_point(
                   ftree_affine_from_pose(ftree_pose_make(ftree_vec3_make(0, 0, 0), q)), x),
               0, 0, -1);
}
END_TEST

START_TEST(scale_along_z_stretches_z) {
    ftree_affine a;
    assert_true(ftree_affine_scale_along(ftree_vec3_make(0, 0, 1), 3, &a));
    assert_xyz(ftree_affine_apply_point(a, ftree_vec3_make(1, 1, 1)), 1, 1, 3);
}
END_TEST

START_TEST(roll_and_yaw_turn_about_their_own_axes) {
    ftree_quat halves = {0.5, 0.5, 0.5, 0.5};
    assert_quat(ftree_quat_from_rpy(FTREE_HALF_PI, 0, FTREE_HALF_PI), halves, 1e-15);
    ftree_affine both = ftree_affine_compose(ftree_affine_rotate(FTREE_AXIS_Z, FTREE_HALF_PI),
                                             ftree_affine_rotate(FTREE_AXIS_X, FTREE_HALF_PI));
    assert_mat3(ftree_affine_linear(both), ftree_mat3_from_quat(halves), 1e-15);
}
END_TEST

START_TEST(bank_joins_heading_with_the_sign_of_the_pole) {
    ftree_euler up = {0.3, FTREE_HALF_PI, 0.2, FTREE_HPB},
                down = {0.3, -FTREE_HALF_PI, 0.2, FTREE_HPB};
    assert_euler(ftree_euler_canonical(up), ftree_euler_make(0.1, FTREE_HALF_PI, 0, FTREE_HPB),
                 1e-15);
    assert_euler(ftree_euler_canonical(down), ftree_euler_make(0.5, -FTREE_HALF_PI, 0, FTREE_HPB),
                 1e-15);
}
END_TEST

START_TEST(euler_round_trips_hold_at_any_distance_from_a_pole) {
    uint64_t seed = 1;
    for (int order = 0; order < FTREE_EULER_ORDER_COUNT; order++) {
        for (int quarter = -1; quarter <= 2; quarter++) {
            for (int digits = 0; digits <= 72; digits++) {
                ftree_vec3 r = random_vec3(&seed, FTREE_PI);
                double second = quarter * FTREE_HALF_PI + copysign(pow(10, -digits / 4.0), r.y);
                ftree_euler e = {r.x, second, r.z, (ftree_euler_order)order}, back;
                ftree_quat q = ftree_quat_from_euler(e);
                assert_rotation(ftree_quat_from_euler(ftree_quat_to_euler(q, e.order)), q, 1e-13);
                assert_rotation(ftree_quat_from_euler(ftree_euler_canonical(e)), q, 1e-13);
                assert_true(ftree_mat3_to_euler(ftree_mat3_from_euler(e), e.order, 1e-12, &back));
                assert_rotation(ftree_quat_from_euler(back), q, 1e-13);
            }
        }
    }
}
END_TEST

START_TEST(half_turns_come_back_from_a_matrix) {
    const ftree_mat3 turns[] = {
        {{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}}},
        {{{-1, 0, 0}, {0, 1, 0}, {0, 0, -1}}},
        {{{-1, 0, 0}, {0, -1, 0}, {0, 0, 1}}},
        {{{0, 1, 0}, {1, 0, 0}, {0, 0, -1}}},
    };
    const ftree_quat expected[] = {
        {1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {M_SQRT1_2, M_SQRT1_2, 0, 0}};
    for (int i = 0; i < 4; i++) {
        ftree_quat q;
        assert_true(ftree_mat3_to_quat(turns[i], 0, &q));
        assert_rotation(q, expected[i], 1e-15);
    }
}
END_TEST

START_TEST(the_root_of_a_tiny_turn_is_half_of_it) {
    ftree_quat root;
    assert_true(ftree_quat_pow(ftree_quat_about_z(1e-8), 0.5, &root));
    assert_near(ftree_quat_angle(root), 5e-9, 1e-23);
}
END_TEST

START_TEST(exp_undoes_the_log_of_minus_one) {
    ftree_quat minus_one = {0, 0, 0, -1}, logarithm;
    assert_true(ftree_quat_log(minus_one, &logarithm));
    assert_quat(ftree_quat_exp(logarithm), minus_one, 1e-15);
}
END_TEST

START_TEST(slerp_to_a_negated_neighbour_is_short_and_unit) {
    ftree_quat half = ftree_quat_slerp(ftree_quat_identity(),
                                       ftree_quat_scale(ftree_quat_about_x(0.0014), -1), 0.5);
    assert_near(ftree_quat_norm(half), 1, 3e-16);
    assert_near(ftree_quat_angle(half), 0.0007, 1e-18);
}
END_TEST

START_TEST(a_nanoradian_is_not_zero) {
    assert_near(ftree_quat_angle(ftree_quat_about_y(1e-9)), 1e-9, 1e-24);
    assert_near(ftree_quat_angle_between(ftree_quat_identity(), ftree_quat_about_y(1e-9)), 1e-9,
                1e-24);
}
END_TEST

START_TEST(bezier_weights_go_to_the_right_points) {
    assert_near(ftree_bezier(2, 7, -3, 5, 1), 5, 0);
    assert_near(ftree_bezier(0, 0, 0, 1, 0.5), 0.125, 0);
}
END_TEST

START_TEST(uneven_scale_above_a_turn_is_shear) {
    ftree_trs stretch = ftree_trs_identity(), turn = ftree_trs_identity(), product;
    stretch.scale.x = 2;
    turn.rotation = ftree_quat_about_z(FTREE_PI / 4);
    ftree_affine a =
        ftree_affine_compose(ftree_affine_from_trs(stretch), ftree_affine_from_trs(turn));
    assert_xyz(ftree_affine_apply_point(a, ftree_vec3_make(1, 0, 0)), M_SQRT2, M_SQRT1_2, 0);
    assert_true(!ftree_trs_compose(stretch, turn, 1e-9, &product));
    assert_true(ftree_trs_compose(turn, stretch, 1e-9, &product));
    assert_true(!ftree_trs_inverse(product, 1e-9, &product));
}
END_TEST

START_TEST(decomposing_keeps_a_mirror) {
    ftree_affine mirror = ftree_affine_scale(ftree_vec3_make(-1, 2, 3));
    ftree_trs parts;
    assert_true(ftree_affine_to_trs(mirror, 0, &parts));
    assert_xyz(parts.scale, -1, 2, 3);
    assert_affine(ftree_affine_from_trs(parts), mirror, 0);
}
END_TEST

START_TEST(normals_are_not_directions) {
    ftree_vec3 normal;
    assert_true(ftree_affine_apply_normal(ftree_affine_scale(ftree_vec3_make(2, 1, 1)),
                                          ftree_vec3_make(M_SQRT1_2, M_SQRT1_2, 0), &normal));
    assert_xyz(normal, 1 / sqrt(5), 2 / sqrt(5), 0);
}
END_TEST

START_TEST(millimetres_invert) {
    ftree_affine inverse;
    assert_true(
        ftree_affine_inverse(ftree_affine_scale(ftree_vec3_make(0.001, 0.001, 0.001)), &inverse));
    assert_affine(inverse, ftree_affine_scale(ftree_vec3_make(1000, 1000, 1000)), 1e-12);
}
END_TEST

START_TEST(a_product_applies_its_right_side_first) {
    ftree_pose a = {{0, 0, 0}, ftree_quat_about_z(FTREE_HALF_PI)},
               b = {{0, 0, 0}, ftree_quat_about_x(FTREE_HALF_PI)};
    ftree_affine fa = ftree_affine_from_pose(a), fb = ftree_affine_from_pose(b);
    ftree_vec3 z = {0, 0, 1}; /* b takes z to -y, and a takes -y to x */
    assert_xyz(ftree_quat_rotate(ftree_quat_mul(a.rotation, b.rotation), z), 1, 0, 0);
    assert_xyz(ftree_pose_apply(ftree_pose_compose(a, b), z), 1, 0, 0);
    assert_xyz(
        ftree_mat3_apply(ftree_mat3_mul(ftree_affine_linear(fa), ftree_affine_linear(fb)), z), 1, 0,
        0);
    assert_xyz(ftree_affine_apply_point(ftree_affine_compose(fa, fb), z), 1, 0, 0);
    ftree_mat4 full = ftree_mat4_mul(ftree_mat4_from_affine(fa), ftree_mat4_from_affine(fb));
    assert_vec4(ftree_mat4_apply(full, ftree_vec4_make(0, 0, 1, 1)), ftree_vec4_make(1, 0, 0, 1),
                1e-15);
    ftree_trs parts;
    assert_true(ftree_trs_compose(ftree_trs_from_pose(a), ftree_trs_from_pose(b), 1e-9, &parts));
    assert_xyz(ftree_trs_apply(parts, z), 1, 0, 0);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        the_identity_moves_no_point,
        a_quarter_turn_about_y_takes_x_to_minus_z,
        scale_along_z_stretches_z,
        roll_and_yaw_turn_about_their_own_axes,
        bank_joins_heading_with_the_sign_of_the_pole,
        euler_round_trips_hold_at_any_distance_from_a_pole,
        half_turns_come_back_from_a_matrix,
        the_root_of_a_tiny_turn_is_half_of_it,
        exp_undoes_the_log_of_minus_one,
        slerp_to_a_negated_neighbour_is_short_and_unit,
        a_nanoradian_is_not_zero,
        bezier_weights_go_to_the_right_points,
        uneven_scale_above_a_turn_is_shear,
        decomposing_keeps_a_mirror,
        normals_are_not_directions,
        millimetres_invert,
        a_product_applies_its_right_side_first,
        NULL,
    };
    return suite_of("traps", tests);
}
