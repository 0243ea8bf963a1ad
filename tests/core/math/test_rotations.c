/* Quaternions, Euler angles and poses: group laws, and round trips among the forms. */
#include "tests/core/math/cases.h"

START_TEST(poses_form_a_group_that_acts_on_points) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_pose a = any_pose(&seed), b = any_pose(&seed), c = any_pose(&seed);
        ftree_pose ab = ftree_pose_compose(a, b), one = ftree_pose_identity();
        ftree_vec3 v = random_vec3(&seed, 10);
        assert_pose(ftree_pose_compose(ab, c), ftree_pose_compose(a, ftree_pose_compose(b, c)),
                    1e-13);
        assert_pose(ftree_pose_compose(a, one), a, 0);
        assert_pose(ftree_pose_compose(one, a), a, 0);
        assert_pose(ftree_pose_compose(a, ftree_pose_inverse(a)), one, 1e-13);
        assert_pose(ftree_pose_compose(ftree_pose_inverse(a), a), one, 1e-13);
        assert_vec3(ftree_pose_apply(ab, v), ftree_pose_apply(a, ftree_pose_apply(b, v)), 1e-13);
        assert_vec3(ftree_pose_apply_inverse(a, ftree_pose_apply(a, v)), v, 1e-13);
    }
}
END_TEST

START_TEST(every_form_of_a_rotation_comes_back) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat q = any_rotation(&seed), back;
        ftree_vec3 axis, turn = ftree_quat_to_rotation_vector(q);
        double angle;
        ftree_quat_to_axis_angle(q, &axis, &angle);
        assert_true(angle >= 0 && angle <= FTREE_PI);
        assert_vec3(turn, ftree_vec3_scale(axis, angle), 1e-15 * angle);
        assert_rotation(ftree_quat_from_rotation_vector(turn), q, 4e-15);
        assert_true(ftree_quat_from_axis_angle(ftree_vec3_scale(axis, 40), angle, &back));
        assert_rotation(back, q, 4e-15);
        ftree_mat3 matrix;
        assert_true(ftree_mat3_from_axis_angle(axis, angle, &matrix));
        assert_true(ftree_mat3_to_quat(matrix, 1e-14, &back) && back.w >= 0);
        assert_rotation(back, q, 4e-15);
        assert_vec3(ftree_mat3_apply_transpose(matrix, ftree_quat_rotate(q, turn)), turn, 1e-14);
    }
}
END_TEST

START_TEST(general_quaternions_have_inverses_logarithms_and_powers) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        double size = exp(random_between(&seed, -3, 3));
        ftree_quat q = ftree_quat_scale(any_rotation(&seed), size), r;
        assert_near(ftree_quat_norm(q), size, 1e-15 * size);
        assert_true(ftree_quat_inverse(q, &r));
        assert_quat(ftree_quat_mul(q, r), ftree_quat_identity(), 2e-15);
        assert_true(ftree_quat_log(q, &r));
        assert_quat(ftree_quat_exp(r), q, 4e-15 * size);
        assert_true(ftree_quat_pow(q, 3, &r));
        assert_quat(r, ftree_quat_mul(q, ftree_quat_mul(q, q)), 1e-14 * pow(size, 3));
        assert_true(ftree_quat_pow(q, 0.5, &r));
        assert_quat(ftree_quat_mul(r, r), q, 4e-15 * size);
    }
}
END_TEST

START_TEST(zero_and_non_finite_quaternions_are_refused) {
    const ftree_quat bad[] = {{0, 0, 0, 0}, {NAN, 0, 0, 1}, {0, 0, 0, INFINITY}};
    ftree_quat out = {1, 2, 3, 4};
    for (int i = 0; i < 3; i++) {
        assert_true(!ftree_quat_normalize(bad[i], &out) && !ftree_quat_inverse(bad[i], &out));
        assert_true(!ftree_quat_log(bad[i], &out) && !ftree_quat_pow(bad[i], 2, &out));
    }
    assert_true(!ftree_quat_pow(out, 1e6, &out));
    assert_true(!ftree_quat_from_axis_angle(ftree_vec3_make(0, 0, 0), 1, &out));
    assert_true(!ftree_quat_from_axis_angle(ftree_vec3_make(1, 0, 0), NAN, &out));
    assert_quat(out, ftree_quat_make(1, 2, 3, 4), 0);
}
END_TEST

START_TEST(nan_never_becomes_a_rotation) {
    const ftree_quat bad[] = {{NAN, 0, 0, 1}, {0, 0, 0, NAN}};
    for (int i = 0; i < 2; i++) {
        assert_true(isnan(ftree_quat_angle(bad[i])));
        assert_true(!ftree_vec3_is_finite(ftree_quat_to_rotation_vector(bad[i])));
        assert_true(!ftree_quat_is_finite(ftree_quat_slerp(ftree_quat_identity(), bad[i], 0.5)));
        assert_true(isnan(ftree_quat_to_euler(bad[i], FTREE_RPY).first));
    }
}
END_TEST

START_TEST(only_a_rotation_matrix_becomes_a_quaternion) {
    const ftree_vec3 scales[] = {{-1, 1, 1}, {1, 1.01, 1}, {0, 0, 0}, {1, 1, NAN}};
    ftree_quat q;
    for (int i = 0; i < 4; i++)
        assert_true(
            !ftree_mat3_to_quat(ftree_affine_linear(ftree_affine_scale(scales[i])), 1e-3, &q));
    ftree_mat3 typed = {{{0.707, -0.707, 0}, {0.707, 0.707, 0}, {0, 0, 1}}};
    assert_true(!ftree_mat3_to_quat(typed, 1e-9, &q) && ftree_mat3_to_quat(typed, 1e-3, &q));
    assert_quat(q, ftree_quat_about_z(FTREE_PI / 4), 1e-15);
}
END_TEST

static void assert_canonical(ftree_euler e) {
    const char *name = ftree_euler_order_name(e.order);
    double low = name[0] == name[2] ? 0 : -FTREE_HALF_PI, high = low + FTREE_PI;
    assert_true(e.first > -FTREE_PI && e.first <= FTREE_PI);
    assert_true(e.third > -FTREE_PI && e.third <= FTREE_PI);
    assert_true(e.second >= low && e.second <= high);
    assert_true(e.third == 0 || (e.second != low && e.second != high));
    assert_euler(ftree_euler_canonical(e), e, e.third == 0 ? 2e-15 : 0);
}

START_TEST(euler_angles_come_back_canonical_in_every_order) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat q = any_rotation(&seed);
        ftree_vec3 wild = random_vec3(&seed, 20);
        for (int n = 0; n < FTREE_EULER_ORDER_COUNT; n++) {
            ftree_euler e = ftree_quat_to_euler(q, (ftree_euler_order)n);
            assert_canonical(e);
            assert_rotation(ftree_quat_from_euler(e), q, 1e-14);
            e = ftree_euler_make(wild.x, wild.y, wild.z, e.order);
            assert_canonical(ftree_euler_canonical(e));
            assert_rotation(ftree_quat_from_euler(ftree_euler_canonical(e)),
                            ftree_quat_from_euler(e), 1e-14);
        }
    }
}
END_TEST

START_TEST(parent_to_object_forms_undo_the_rotation) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_vec3 r = random_vec3(&seed, 1.5);
        ftree_euler e = {r.x, r.y, r.z, FTREE_HPB}, back;
        ftree_quat q = ftree_inverse_quat_from_euler(e);
        assert_quat(ftree_quat_mul(q, ftree_quat_from_hpb(r.x, r.y, r.z)), ftree_quat_identity(),
                    2e-15);
        assert_mat3(ftree_inverse_mat3_from_euler(e), ftree_mat3_from_quat(q), 1e-15);
        assert_euler(ftree_inverse_quat_to_euler(q, FTREE_HPB), e, 1e-13);
        assert_true(ftree_inverse_mat3_to_euler(ftree_mat3_from_quat(q), FTREE_HPB, 1e-12, &back));
        assert_euler(back, e, 1e-13);
    }
}
END_TEST

START_TEST(orders_are_found_by_name) {
    ftree_euler_order order;
    for (int n = 0; n < FTREE_EULER_ORDER_COUNT; n++)
        assert_true(
            ftree_euler_order_from_name(ftree_euler_order_name((ftree_euler_order)n), &order) &&
            (int)order == n);
    assert_true(ftree_euler_order_from_name("rpy", &order) && order == FTREE_EXTRINSIC_XYZ);
    assert_true(ftree_euler_order_from_name("hpb", &order) && order == FTREE_INTRINSIC_YXZ);
    const char *bad[] = {"", "xy", "xxy", "Xyz", "xyzx"};
    for (int i = 0; i < 5; i++)
        assert_true(!ftree_euler_order_from_name(bad[i], &order));
}
END_TEST

START_TEST(an_unknown_order_gives_no_rotation) {
    ftree_euler e = {0, 0, 0, FTREE_EULER_ORDER_COUNT};
    assert_true(!ftree_euler_order_name(e.order) &&
                !ftree_quat_is_finite(ftree_quat_from_euler(e)));
    assert_true(isnan(ftree_euler_canonical(e).first) &&
                isnan(ftree_quat_to_euler(ftree_quat_identity(), e.order).first));
    assert_true(!ftree_mat3_to_euler(ftree_mat3_identity(), e.order, 0, &e));
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        poses_form_a_group_that_acts_on_points,
        every_form_of_a_rotation_comes_back,
        general_quaternions_have_inverses_logarithms_and_powers,
        zero_and_non_finite_quaternions_are_refused,
        nan_never_becomes_a_rotation,
        only_a_rotation_matrix_becomes_a_quaternion,
        euler_angles_come_back_canonical_in_every_order,
        parent_to_object_forms_undo_the_rotation,
        orders_are_found_by_name,
        an_unknown_order_gives_no_rotation,
        NULL,
    };
    return suite_of("rotations", tests);
}
