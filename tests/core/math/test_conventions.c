/* The examples of docs/reference/conventions.md, and the conversions behind them. */
#include "tests/core/math/cases.h"

START_TEST(the_camera_sees_a_cup_in_the_map) {
    ftree_pose map_from_base = {{2, 1, 0}, ftree_quat_from_rpy(0, 0, ftree_radians(90))};
    ftree_pose base_from_camera = {{0.5, 0, 1}, ftree_quat_identity()};
    ftree_pose map_from_camera = ftree_pose_compose(map_from_base, base_from_camera);
    ftree_vec3 cup_in_map = ftree_pose_apply(map_from_camera, ftree_vec3_make(3, 0, 0));
    assert_xyz(map_from_camera.translation, 2, 1.5, 1);
    assert_xyz(cup_in_map, 2, 4.5, 1);
    assert_xyz(ftree_pose_apply_inverse(map_from_base, cup_in_map), 3.5, 0, 1);
    assert_xyz(ftree_pose_compose(base_from_camera, map_from_base).translation, 2.5, 1, 1);
}
END_TEST

START_TEST(w_first_data_is_reordered) {
    double wxyz[4] = {M_SQRT1_2, 0, 0, M_SQRT1_2};
    assert_quat(ftree_quat_from_wxyz(wxyz), ftree_quat_about_z(FTREE_HALF_PI), 1e-15);
    ftree_quat_to_wxyz(ftree_quat_make(1, 2, 3, 4), wxyz);
    assert_vec4(ftree_vec4_make(wxyz[0], wxyz[1], wxyz[2], wxyz[3]), ftree_vec4_make(4, 1, 2, 3),
                0);
    assert_quat(ftree_quat_from_wxyz(wxyz), ftree_quat_make(1, 2, 3, 4), 0);
}
END_TEST

START_TEST(a_row_vector_matrix_is_transposed) {
    ftree_mat4 theirs = {{{0, 1, 0, 0}, {-1, 0, 0, 0}, {0, 0, 1, 0}, {2, 1, 0, 1}}};
    ftree_mat4 ours = ftree_mat4_from_row_vector(theirs);
    ftree_pose map_from_base = {{2, 1, 0}, ftree_quat_about_z(FTREE_HALF_PI)};
    assert_mat4(ours, ftree_mat4_from_affine(ftree_affine_from_pose(map_from_base)), 1e-15);
    assert_mat4(ftree_mat4_to_row_vector(ours), theirs, 0);
    ftree_affine affine;
    assert_true(!ftree_mat4_to_affine(theirs, &affine));
}
END_TEST

START_TEST(left_handed_data_is_mirrored_on_both_sides) {
    ftree_pose theirs = {{2, -1, 0}, {0, 0, -M_SQRT1_2, M_SQRT1_2}};
    assert_pose(ftree_pose_flip_handedness(theirs, FTREE_AXIS_Y),
                ftree_pose_make(ftree_vec3_make(2, 1, 0), ftree_quat_about_z(FTREE_HALF_PI)),
                1e-15);
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_axis axis = (ftree_axis)(i % 3);
        ftree_pose p = any_pose(&seed), flipped = ftree_pose_flip_handedness(p, axis);
        ftree_vec3 v = random_vec3(&seed, 10);
        assert_vec3(ftree_pose_apply(flipped, ftree_vec3_flip_handedness(v, axis)),
                    ftree_vec3_flip_handedness(ftree_pose_apply(p, v), axis), 1e-13);
        assert_affine(ftree_affine_flip_handedness(ftree_affine_from_pose(p), axis),
                      ftree_affine_from_pose(flipped), 1e-14);
    }
}
END_TEST

START_TEST(y_up_data_is_stood_upright) {
    ftree_pose up = ftree_pose_z_up_from_y_up(),
               theirs = {{2, 0, -1}, ftree_quat_about_y(FTREE_HALF_PI)};
    assert_xyz(ftree_pose_apply(up, ftree_vec3_make(1, 2, 3)), 1, -3, 2);
    ftree_pose ours = ftree_pose_compose(ftree_pose_compose(up, theirs), ftree_pose_inverse(up));
    assert_pose(ours, ftree_pose_make(ftree_vec3_make(2, 1, 0), ftree_quat_about_z(FTREE_HALF_PI)),
                2e-15);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        the_camera_sees_a_cup_in_the_map,  w_first_data_is_reordered,
        a_row_vector_matrix_is_transposed, left_handed_data_is_mirrored_on_both_sides,
        y_up_data_is_stood_upright,        NULL,
    };
    return suite_of("conventions", tests);
}
