/* mat3, affine, trs and mat4. */
#include "tests/core/math/cases.h"

START_TEST(affine_transforms_form_a_group_that_acts_on_points) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_affine a = any_affine(&seed), b = any_affine(&seed), c = any_affine(&seed);
        ftree_affine ab = ftree_affine_compose(a, b), inverse;
        ftree_vec3 v = random_vec3(&seed, 10);
        assert_affine(ftree_affine_compose(ab, c),
                      ftree_affine_compose(a, ftree_affine_compose(b, c)), 1e-12);
        assert_true(ftree_affine_inverse(a, &inverse));
        assert_affine(ftree_affine_compose(a, inverse), ftree_affine_identity(), 1e-13);
        assert_affine(ftree_affine_compose(inverse, a), ftree_affine_identity(), 1e-13);
        assert_vec3(ftree_affine_apply_point(ab, v),
                    ftree_affine_apply_point(a, ftree_affine_apply_point(b, v)), 1e-12);
    }
}
END_TEST

START_TEST(units_do_not_decide_what_has_an_inverse) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_affine a = ftree_affine_without_translation(any_affine(&seed)), expected, inverse;
        ftree_vec3 e = random_vec3(&seed, 200);
        ftree_affine units = ftree_affine_scale(ftree_vec3_make(exp(e.x), exp(e.y), exp(e.z)));
        assert_true(ftree_affine_inverse(a, &expected));
        assert_true(ftree_affine_inverse(ftree_affine_compose(a, units), &inverse));
        assert_affine(ftree_affine_compose(units, inverse), expected, 1e-13);
        assert_true(ftree_affine_inverse(ftree_affine_compose(units, a), &inverse));
        assert_affine(ftree_affine_compose(inverse, units), expected, 1e-13);
    }
}
END_TEST

START_TEST(a_nearly_flat_transform_still_inverts) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_trs thin = {{0, 0, 0}, any_rotation(&seed), {1, i % 2 ? 1 : 1e-9, 1e-9}};
        ftree_affine turn =
            ftree_affine_without_translation(ftree_affine_from_pose(any_pose(&seed)));
        ftree_affine a = ftree_affine_compose(ftree_affine_from_trs(thin), turn), inverse;
        assert_true(ftree_affine_inverse(a, &inverse));
        assert_affine(ftree_affine_compose(inverse, a), ftree_affine_identity(), 1e-5);
    }
}
END_TEST

START_TEST(a_flattening_has_no_inverse_however_it_was_rounded) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_affine flat, out;
        ftree_vec3 normal = ftree_quat_rotate(any_rotation(&seed), ftree_vec3_make(0, 0, 1));
        assert_true(ftree_affine_project_onto(normal, 2, &flat));
        assert_true(!ftree_affine_inverse(flat, &out));
        assert_true(!ftree_affine_apply_normal(flat, normal, &normal) &&
                    !ftree_affine_inverse_translation(flat, &normal));
        ftree_affine before = ftree_affine_from_pose(
            ftree_pose_make(normal, ftree_quat_from_rotation_vector(random_vec3(&seed, 2))));
        ftree_affine after = ftree_affine_from_pose(
            ftree_pose_make(normal, ftree_quat_from_rotation_vector(random_vec3(&seed, 2))));
        flat = ftree_affine_compose(after, ftree_affine_compose(flat, before));
        assert_true(!ftree_affine_inverse(flat, &out));
        ftree_mat4 full = ftree_mat4_mul(any_projective(&seed), ftree_mat4_from_affine(flat));
        assert_true(!ftree_mat4_inverse(full, &full));
    }
}
END_TEST

START_TEST(a_non_finite_element_is_refused_wherever_it_is) {
    for (int i = 0; i < 24; i++) {
        ftree_affine a = ftree_affine_identity();
        ftree_trs parts;
        ftree_pose pose;
        assert_true(ftree_affine_is_finite(a));
        a.m[i % 3][i % 4] = i < 12 ? NAN : INFINITY;
        assert_true(!ftree_affine_is_finite(a) && !ftree_affine_inverse(a, &a));
        assert_true(!ftree_affine_to_trs(a, 1, &parts) && !ftree_affine_to_pose(a, 1, &pose));
    }
}
END_TEST

START_TEST(a_pose_comes_back_from_either_direction) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_pose p = any_pose(&seed), back;
        ftree_vec3 position;
        assert_true(ftree_affine_to_pose(ftree_affine_from_pose(p), 1e-14, &back));
        assert_pose(back, p, 2e-15);
        ftree_affine inward = ftree_affine_from_inverse_pose(p);
        assert_vec3(ftree_affine_apply_point(inward, p.translation), ftree_vec3_make(0, 0, 0),
                    1e-13);
        assert_true(ftree_affine_inverse_translation(inward, &position));
        assert_vec3(position, p.translation, 1e-13);
    }
}
END_TEST

START_TEST(elementary_transforms_move_a_point_as_named) {
    ftree_vec3 v = {1, 2, 3};
    ftree_affine a = ftree_affine_translate(ftree_vec3_make(10, 20, 30));
    assert_xyz(ftree_affine_apply_point(a, v), 11, 22, 33);
    assert_xyz(ftree_affine_apply_direction(a, v), 1, 2, 3);
    assert_xyz(ftree_affine_apply_point(ftree_affine_with_translation(a, v), v), 2, 4, 6);
    assert_xyz(ftree_affine_apply_point(ftree_affine_shear(FTREE_AXIS_X, 10, 100), v), 1, 12, 103);
    assert_xyz(ftree_affine_apply_point(ftree_affine_shear(FTREE_AXIS_Y, 10, 100), v), 21, 2, 203);
    assert_xyz(ftree_affine_apply_point(ftree_affine_shear(FTREE_AXIS_Z, 10, 100), v), 31, 302, 3);
    assert_xyz(ftree_affine_apply_point(ftree_affine_reflect(FTREE_AXIS_Y, 5), v), 1, 8, 3);
    assert_true(ftree_affine_rotate_about(ftree_vec3_make(2, 2, 2), FTREE_TWO_PI / 3, &a));
    assert_xyz(ftree_affine_apply_point(a, v), 3, 1, 2);
    assert_true(!ftree_affine_rotate_about(ftree_vec3_make(0, 0, 0), 1, &a) &&
                !ftree_affine_scale_along(ftree_vec3_make(0, 0, 0), 2, &a));
    assert_true(!ftree_affine_scale_along(v, NAN, &a) && !ftree_affine_reflect_in(v, INFINITY, &a));
}
END_TEST

START_TEST(planes_scale_the_distance_to_them) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_vec3 n = random_axis(&seed), v = random_vec3(&seed, 10),
                   longer = ftree_vec3_scale(n, 3);
        double offset = random_between(&seed, -5, 5), height = ftree_vec3_dot(v, n);
        ftree_affine a;
        assert_true(ftree_affine_project_onto(longer, offset, &a));
        assert_vec3(ftree_affine_apply_point(a, v),
                    ftree_vec3_add(v, ftree_vec3_scale(n, offset - height)), 1e-13);
        assert_true(ftree_affine_reflect_in(longer, offset, &a));
        assert_vec3(ftree_affine_apply_point(a, v),
                    ftree_vec3_add(v, ftree_vec3_scale(n, 2 * (offset - height))), 1e-13);
        assert_true(ftree_affine_scale_along(longer, 4, &a));
        assert_vec3(ftree_affine_apply_point(a, v),
                    ftree_vec3_add(v, ftree_vec3_scale(n, 3 * height)), 1e-13);
    }
}
END_TEST

START_TEST(a_normal_stays_across_its_surface_and_on_its_side) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_affine a = any_affine(&seed);
        ftree_vec3 n = random_axis(&seed), tangent = ftree_vec3_cross(n, random_axis(&seed)), moved;
        assert_true(ftree_affine_apply_normal(a, n, &moved));
        assert_near(ftree_vec3_length(moved), 1, 1e-15);
        assert_near(ftree_vec3_dot(moved, ftree_affine_apply_direction(a, tangent)), 0, 1e-14);
        assert_true(ftree_vec3_dot(moved, ftree_affine_apply_direction(a, n)) > 0);
    }
}
END_TEST

START_TEST(decomposition_composes_back_with_mirrors_and_zero_scales) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_trs a = any_trs(&seed), parts;
        a.scale = ftree_vec3_mul(a.scale, ftree_vec3_make(!(i & 1), !(i & 2), !(i & 4)));
        assert_true(ftree_affine_to_trs(ftree_affine_from_trs(a), 1e-14, &parts));
        assert_near(ftree_quat_norm(parts.rotation), 1, 1e-15);
        assert_affine(ftree_affine_from_trs(parts), ftree_affine_from_trs(a), 2e-14);
        int negatives = (parts.scale.x < 0) + (parts.scale.y < 0) + (parts.scale.z < 0);
        assert_true(negatives == (ftree_vec3_product(a.scale) < 0));
    }
}
END_TEST

START_TEST(a_mirror_goes_to_the_axis_that_leaves_the_least_turn) {
    for (int axis = 0; axis < 3; axis++) {
        ftree_trs a = {{0, 0, 0},
                       ftree_quat_from_rpy(0.3, -0.2, 0.4),
                       ftree_vec3_flip_handedness(ftree_vec3_make(1, 2, 3), (ftree_axis)axis)},
                  parts;
        assert_true(ftree_affine_to_trs(ftree_affine_from_trs(a), 1e-14, &parts));
        assert_vec3(parts.scale, a.scale, 1e-14);
        assert_quat(parts.rotation, a.rotation, 1e-15);
    }
}
END_TEST

START_TEST(shear_is_judged_as_a_cosine_at_any_size) {
    for (int exponent = -200; exponent <= 200; exponent += 100) {
        ftree_affine size = ftree_affine_scale(ftree_vec3_make(pow(10, exponent), 1, 1));
        ftree_affine a = ftree_affine_compose(ftree_affine_shear(FTREE_AXIS_Y, 1e-4, 0), size);
        ftree_trs parts;
        assert_true(!ftree_affine_to_trs(a, 0.9e-4, &parts) &&
                    ftree_affine_to_trs(a, 1.1e-4, &parts));
        /* The nearest rotation shares the error between the two axes. */
        assert_quat(parts.rotation, ftree_quat_about_z(-atan(1e-4) / 2), 1e-15);
    }
}
END_TEST

START_TEST(trs_operations_agree_with_their_matrices) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_trs a = any_trs(&seed), b = any_trs(&seed), out;
        ftree_vec3 v = random_vec3(&seed, 10), moved = ftree_trs_apply(b, v), back;
        assert_vec3(moved, ftree_affine_apply_point(ftree_affine_from_trs(b), v), 1e-13);
        assert_true(ftree_trs_apply_inverse(b, moved, &back));
        assert_vec3(back, v, 1e-13);
        a.scale.y = a.scale.z = fabs(a.scale.x);
        assert_true(ftree_trs_compose(a, b, 1e-12, &out));
        assert_vec3(ftree_trs_apply(out, v), ftree_trs_apply(a, moved), 1e-12);
        assert_true(ftree_trs_inverse(a, 1e-12, &out));
        assert_vec3(ftree_trs_apply(out, ftree_trs_apply(a, v)), v, 1e-12);
        a.scale.y = 0;
        assert_true(!ftree_trs_inverse(a, 1e-12, &out) && !ftree_trs_apply_inverse(a, v, &back));
    }
}
END_TEST

START_TEST(one_part_of_a_mat4_changes_and_the_others_stay) {
    ftree_trs parts = {{1, 2, 3}, ftree_quat_about_x(1), {2, 3, 4}};
    ftree_mat4 a = ftree_mat4_from_affine(ftree_affine_from_trs(parts));
    parts = (ftree_trs){{-4, 5, 6}, ftree_quat_about_y(2), {7, 8, 9}};
    a = ftree_mat4_with_translation(a, parts.translation);
    assert_true(ftree_mat4_with_rotation(a, parts.rotation, 1e-12, &a));
    ftree_vec3 scale;
    assert_true(ftree_mat4_scale(a, 1e-12, &scale));
    assert_xyz(scale, 2, 3, 4);
    assert_true(ftree_mat4_with_scale(a, parts.scale, 1e-12, &a));
    assert_mat4(a, ftree_mat4_from_affine(ftree_affine_from_trs(parts)), 1e-14);
    a.m[3][2] = -1;
    assert_true(!ftree_mat4_with_scale(a, scale, 1, &a) &&
                !ftree_mat4_with_rotation(a, parts.rotation, 1, &a));
}
END_TEST

START_TEST(the_inverse_of_an_affine_mat4_is_affine) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_affine a = any_affine(&seed), inverse;
        ftree_mat4 full;
        assert_true(ftree_mat4_inverse(ftree_mat4_from_affine(a), &full) &&
                    ftree_mat4_to_affine(full, &inverse));
        assert_affine(ftree_affine_compose(inverse, a), ftree_affine_identity(), 1e-13);
    }
}
END_TEST

START_TEST(a_perspective_matrix_inverts) {
    ftree_mat4 camera = {{{2, 0, 0, 0}, {0, 4, 0, 0}, {0, 0, -1, -0.5}, {0, 0, -1, 0}}}, inverse;
    assert_true(ftree_mat4_inverse(camera, &inverse));
    assert_mat4(ftree_mat4_mul(camera, inverse), ftree_mat4_identity(), 0);
}
END_TEST

START_TEST(layouts_put_the_translation_where_they_say) {
    ftree_mat4 a = ftree_mat4_from_affine(ftree_affine_translate(ftree_vec3_make(5, 6, 7)));
    double d[16];
    float f[16];
    ftree_mat4_to_f64(a, FTREE_ROW_MAJOR, d);
    ftree_mat4_to_f32(a, FTREE_COLUMN_MAJOR, f);
    assert_xyz(ftree_vec3_make(d[3], d[7], d[11]), 5, 6, 7);
    assert_xyz(ftree_vec3_make(f[12], f[13], f[14]), 5, 6, 7);
    assert_mat4(ftree_mat4_from_f64(d, FTREE_ROW_MAJOR), a, 0);
    assert_mat4(ftree_mat4_from_f32(f, FTREE_COLUMN_MAJOR), a, 0);
    assert_mat4(ftree_mat4_from_f64(d, FTREE_COLUMN_MAJOR), ftree_mat4_transpose(a), 0);
    assert_mat4(ftree_mat4_from_f32(f, FTREE_ROW_MAJOR), ftree_mat4_transpose(a), 0);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        affine_transforms_form_a_group_that_acts_on_points,
        units_do_not_decide_what_has_an_inverse,
        a_nearly_flat_transform_still_inverts,
        a_flattening_has_no_inverse_however_it_was_rounded,
        a_non_finite_element_is_refused_wherever_it_is,
        a_pose_comes_back_from_either_direction,
        elementary_transforms_move_a_point_as_named,
        planes_scale_the_distance_to_them,
        a_normal_stays_across_its_surface_and_on_its_side,
        decomposition_composes_back_with_mirrors_and_zero_scales,
        a_mirror_goes_to_the_axis_that_leaves_the_least_turn,
        shear_is_judged_as_a_cosine_at_any_size,
        trs_operations_agree_with_their_matrices,
        one_part_of_a_mat4_changes_and_the_others_stay,
        the_inverse_of_an_affine_mat4_is_affine,
        a_perspective_matrix_inverts,
        layouts_put_the_translation_where_they_say,
        NULL,
    };
    return suite_of("matrices", tests);
}
