/* Inputs and comparisons for the math tests, in C and C++. */
#ifndef TESTS_CORE_MATH_CASES_H
#define TESTS_CORE_MATH_CASES_H

#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <frametree/math.h>

/* How many inputs a property is tried on. */
#define CASES 1000

/* Calls Check only on failure, as assert_near does. */
#define assert_true(condition)                                                                     \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg("%s is false", #condition);                                               \
    } while (0)

#define assert_vec3(actual, expected, tolerance)                                                   \
    assert_near(ftree_vec3_distance(actual, expected), 0, tolerance)
#define assert_xyz(actual, x, y, z) assert_vec3(actual, ftree_vec3_make(x, y, z), 2e-15)
#define assert_vec4(actual, expected, tolerance)                                                   \
    assert_near(ftree_vec4_distance(actual, expected), 0, tolerance)
#define assert_quat(actual, expected, tolerance)                                                   \
    assert_near(quat_gap(actual, expected), 0, tolerance)
#define assert_rotation(actual, expected, tolerance)                                               \
    assert_near(rotation_gap(actual, expected), 0, tolerance)
#define assert_pose(actual, expected, tolerance)                                                   \
    assert_near(pose_gap(actual, expected), 0, tolerance)
#define assert_mat3(actual, expected, tolerance)                                                   \
    assert_near(mat3_gap(actual, expected), 0, tolerance)
#define assert_affine(actual, expected, tolerance)                                                 \
    assert_near(affine_gap(actual, expected), 0, tolerance)
#define assert_mat4(actual, expected, tolerance)                                                   \
    assert_near(mat4_gap(actual, expected), 0, tolerance)
#define assert_euler(actual, expected, tolerance)                                                  \
    assert_near(euler_gap(actual, expected), 0, tolerance)

/* Gaps are sums, never maxima, so that a NaN reaches the assertion. */

static inline double quat_gap(ftree_quat a, ftree_quat b) {
    return fabs(a.x - b.x) + fabs(a.y - b.y) + fabs(a.z - b.z) + fabs(a.w - b.w);
}

static inline double rotation_gap(ftree_quat a, ftree_quat b) {
    return quat_gap(a, ftree_quat_scale(b, copysign(1, ftree_quat_dot(a, b))));
}

static inline double pose_gap(ftree_pose a, ftree_pose b) {
    return ftree_vec3_distance(a.translation, b.translation) + rotation_gap(a.rotation, b.rotation);
}

static inline double mat4_gap(ftree_mat4 a, ftree_mat4 b) {
    double sum = 0;
    for (int i = 0; i < 16; i++)
        sum += fabs(a.m[i / 4][i % 4] - b.m[i / 4][i % 4]);
    return sum;
}

static inline double affine_gap(ftree_affine a, ftree_affine b) {
    return mat4_gap(ftree_mat4_from_affine(a), ftree_mat4_from_affine(b));
}

static inline double mat3_gap(ftree_mat3 a, ftree_mat3 b) {
    ftree_vec3 zero = {0, 0, 0};
    return affine_gap(ftree_affine_make(a, zero), ftree_affine_make(b, zero));
}

static inline double euler_gap(ftree_euler a, ftree_euler b) {
    return fabs(a.first - b.first) + fabs(a.second - b.second) + fabs(a.third - b.third) +
           (a.order != b.order);
}

static inline ftree_vec3 random_vec3(uint64_t *seed, double size) {
    ftree_vec3 v;
    v.x = random_between(seed, -size, size);
    v.y = random_between(seed, -size, size);
    v.z = random_between(seed, -size, size);
    return v;
}

static inline ftree_vec3 random_axis(uint64_t *seed) {
    ftree_vec3 v = random_vec3(seed, 1);
    return ftree_vec3_scale(v, 1 / sqrt(ftree_vec3_dot(v, v)));
}

/* Half are awkward: none, tiny, at or near a half turn, at a pole. Either sign comes up. */
static inline ftree_quat any_rotation(uint64_t *seed) {
    static const double awkward[] = {0,       1e-12, 1e-8, 1e-3, FTREE_HALF_PI, FTREE_PI - 1e-9,
                                     FTREE_PI};
    ftree_vec3 axis = random_axis(seed);
    double angle = random_between(seed, 0, FTREE_PI);
    int kind = random_below(seed, 6);
    if (kind == 0)
        axis = ftree_vec3_unit((ftree_axis)random_below(seed, 3));
    if (kind <= 1)
        angle = awkward[random_below(seed, sizeof awkward / sizeof *awkward)];
    ftree_quat q = ftree_quat_about_unit_axis(axis, angle);
    if (kind == 2)
        q = ftree_quat_from_rpy(angle, copysign(FTREE_HALF_PI, axis.x), axis.y);
    return ftree_quat_scale(q, random_below(seed, 2) ? 1 : -1);
}

static inline ftree_pose any_pose(uint64_t *seed) {
    ftree_vec3 translation = random_vec3(seed, 10);
    return ftree_pose_make(translation, any_rotation(seed));
}

/* Each scale is from 0.5 to 2 in size, and of either sign. */
static inline ftree_trs any_trs(uint64_t *seed) {
    ftree_trs a = ftree_trs_from_pose(any_pose(seed));
    ftree_vec3 s = random_vec3(seed, 1.5);
    a.scale = ftree_vec3_make(s.x + copysign(0.5, s.x), s.y + copysign(0.5, s.y),
                              s.z + copysign(0.5, s.z));
    return a;
}

/* Sheared, often mirrored, and well conditioned. */
static inline ftree_affine any_affine(uint64_t *seed) {
    ftree_affine first = ftree_affine_from_pose(any_pose(seed));
    return ftree_affine_compose(ftree_affine_from_trs(any_trs(seed)), first);
}

static inline ftree_mat4 any_projective(uint64_t *seed) {
    ftree_mat4 perspective = ftree_mat4_identity();
    for (int c = 0; c < 3; c++)
        perspective.m[3][c] = random_between(seed, -0.1, 0.1);
    return ftree_mat4_mul(ftree_mat4_from_affine(any_affine(seed)), perspective);
}

/* `tests` ends with NULL. */
static inline Suite *suite_of(const char *name, const TTest *const *tests) {
    Suite *suite = suite_create(name);
    TCase *all = tcase_create(name);
    tcase_set_timeout(all, 60);
    for (; *tests; tests++)
        tcase_add_test(all, *tests);
    suite_add_tcase(suite, all);
    return suite;
}

#endif
