#include "tests/core/math/cases.h"

#include <string.h>

enum {
    MOST = 150,
    SCALARS = 3 * MOST
};

static ftree_vec3 one_at_a_time(ftree_affine a, ftree_vector_kind kind, ftree_vec3 v) {
    if (kind == FTREE_POINTS)
        return ftree_affine_apply_point(a, v);
    if (kind == FTREE_DIRECTIONS)
        return ftree_affine_apply_direction(a, v);
    assert_true(ftree_affine_apply_normal(a, v, &v));
    return v;
}

START_TEST(every_count_and_kind_matches_one_at_a_time) {
    uint64_t seed = 1;
    for (size_t n = 0; n < SCALARS; n++) {
        size_t count = n / 3;
        ftree_vector_kind kind = (ftree_vector_kind)(n % 3);
        ftree_affine a = any_affine(&seed);
        double in[SCALARS], out[SCALARS] = {0};
        float floats[SCALARS];
        for (size_t i = 0; i < SCALARS; i++)
            in[i] = floats[i] = (float)random_between(&seed, -10, 10);
        assert_true(ftree_affine_apply_f64(&a, kind, in, out, count));
        assert_true(ftree_affine_apply_f32(&a, kind, floats, floats, count));
        for (size_t i = 0; i < 3 * count; i += 3)
            assert_vec3(ftree_vec3_make(out[i], out[i + 1], out[i + 2]),
                        one_at_a_time(a, kind, ftree_vec3_make(in[i], in[i + 1], in[i + 2])),
                        1e-13);
        for (size_t i = 0; i < SCALARS; i++)
            assert_true(i < 3 * count ? floats[i] == (float)out[i]
                                      : floats[i] == in[i] && out[i] == 0);
    }
}
END_TEST

START_TEST(floats_far_from_the_origin_come_home_precisely) {
    ftree_affine a = ftree_affine_from_inverse_pose(
        ftree_pose_make(ftree_vec3_make(500000.123, 4100000.456, 0), ftree_quat_about_z(0.7)));
    float p[3] = {500001, 4100002, 3};
    ftree_vec3 expected =
        ftree_quat_rotate(ftree_quat_about_z(-0.7), ftree_vec3_make(0.877, 1.544, 3));
    assert_true(ftree_affine_apply_f32(&a, FTREE_POINTS, p, p, 1));
    assert_vec3(ftree_vec3_make(p[0], p[1], p[2]), expected, 2e-7);
}
END_TEST

START_TEST(unaligned_records_match_packed_ones_and_keep_their_other_bytes) {
    enum {
        STRIDE = 41,
        DOUBLES = 1,
        FLOATS = 27
    };
    uint64_t seed = 1;
    ftree_affine a = any_affine(&seed);
    unsigned char records[MOST][STRIDE], expected[MOST][STRIDE];
    memset(records, 0xa5, sizeof records);
    memset(expected, 0xa5, sizeof expected);
    for (int i = 0; i < MOST; i++) {
        ftree_vec3 v = random_vec3(&seed, 10);
        double d[3] = {v.x, v.y, v.z};
        float f[3] = {(float)v.x, (float)v.y, (float)v.z};
        memcpy(&records[i][DOUBLES], d, sizeof d);
        memcpy(&records[i][FLOATS], f, sizeof f);
        assert_true(ftree_affine_apply_f64(&a, FTREE_POINTS, d, d, 1) &&
                    ftree_affine_apply_f32(&a, FTREE_POINTS, f, f, 1));
        memcpy(&expected[i][DOUBLES], d, sizeof d);
        memcpy(&expected[i][FLOATS], f, sizeof f);
    }
    unsigned char *base = (unsigned char *)records, packed[1 + MOST * 12];
    assert_true(ftree_affine_apply_strided_f32(&a, FTREE_POINTS, base + FLOATS, STRIDE, packed + 1,
                                               12, MOST));
    for (size_t i = 0; i < MOST; i++)
        ck_assert_mem_eq(packed + 1 + 12 * i, &expected[i][FLOATS], 12);
    assert_true(ftree_affine_apply_strided_f64(&a, FTREE_POINTS, base + DOUBLES, STRIDE,
                                               base + DOUBLES, STRIDE, MOST));
    assert_true(ftree_affine_apply_strided_f32(&a, FTREE_POINTS, base + FLOATS, STRIDE,
                                               base + FLOATS, STRIDE, MOST));
    ck_assert_mem_eq(records, expected, sizeof records);
}
END_TEST

START_TEST(a_nan_stays_in_its_own_triple) {
    ftree_affine a = ftree_affine_identity();
    for (int n = 0; n < 3 * 48; n++) {
        int bad = n / 3;
        float f[48];
        for (int i = 0; i < 48; i++)
            f[i] = i == bad ? NAN : 1;
        assert_true(ftree_affine_apply_f32(&a, (ftree_vector_kind)(n % 3), f, f, 16));
        for (int i = 0; i < 48; i++)
            assert_true(!isnan(f[i]) == (i / 3 != bad / 3));
    }
}
END_TEST

START_TEST(normals_of_any_size_come_out_unit_and_zero_stays_zero) {
    ftree_affine a = ftree_affine_scale(ftree_vec3_make(4e-3, 3e-3, 1));
    double n[] = {1e308, 1e308, 0, 5e-324, 5e-324, 0, 0, 0, 0, INFINITY, 0, 0};
    assert_true(ftree_affine_apply_f64(&a, FTREE_NORMALS, n, n, 4));
    assert_xyz(ftree_vec3_make(n[0], n[1], n[2]), 0.6, 0.8, 0);
    assert_xyz(ftree_vec3_make(n[3], n[4], n[5]), 0.6, 0.8, 0);
    assert_xyz(ftree_vec3_make(n[6], n[7], n[8]), 0, 0, 0);
    assert_true(isnan(n[9]));
}
END_TEST

START_TEST(a_singular_matrix_refuses_only_normals) {
    ftree_affine flat = ftree_affine_scale(ftree_vec3_make(1, 1, 0));
    double v[3] = {1, 2, 3};
    assert_true(!ftree_affine_apply_f64(&flat, FTREE_NORMALS, v, v, 1));
    assert_xyz(ftree_vec3_make(v[0], v[1], v[2]), 1, 2, 3);
    assert_true(ftree_affine_apply_f64(&flat, FTREE_POINTS, v, v, 1));
    assert_xyz(ftree_vec3_make(v[0], v[1], v[2]), 1, 2, 0);
    assert_true(ftree_affine_apply_f32(&flat, FTREE_DIRECTIONS, NULL, NULL, 0));
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        every_count_and_kind_matches_one_at_a_time,
        floats_far_from_the_origin_come_home_precisely,
        unaligned_records_match_packed_ones_and_keep_their_other_bytes,
        a_nan_stays_in_its_own_triple,
        normals_of_any_size_come_out_unit_and_zero_stays_zero,
        a_singular_matrix_refuses_only_normals,
        NULL,
    };
    return suite_of("arrays", tests);
}
