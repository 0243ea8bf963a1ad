// The library against Eigen, which shares no code with it.
#include <Eigen/Geometry>

// After Eigen, because Check defines `fail` as a macro.
#include "tests/core/math/cases.h"

using Eigen::AngleAxisd;
using Eigen::Matrix3d;
using Eigen::Matrix4d;
using Eigen::Quaterniond;
using Eigen::Vector3d;

constexpr double tolerance = 1e-12;

#define assert_same(ours, theirs) assert_near((eigen(ours) - (theirs)).norm(), 0, tolerance)

static Vector3d eigen(ftree_vec3 v) {
    return {v.x, v.y, v.z};
}

static Quaterniond eigen(ftree_quat q) {
    return {q.w, q.x, q.y, q.z};
}

static Matrix3d eigen(const ftree_mat3 &a) {
    return Matrix3d(&a.m[0][0]).transpose();
}

static Matrix4d eigen(const ftree_mat4 &a) {
    return Matrix4d(&a.m[0][0]).transpose();
}

static Matrix4d eigen(const ftree_affine &a) {
    return eigen(ftree_mat4_from_affine(a));
}

static Eigen::Affine3d eigen(const ftree_pose &p) {
    return Eigen::Translation3d(eigen(p.translation)) * eigen(p.rotation);
}

static ftree_quat ours(const Quaterniond &q) {
    return {q.x(), q.y(), q.z(), q.w()};
}

struct Order {
    ftree_euler_order intrinsic, extrinsic;
    int axes[3];
};

static const Order orders[] = {
    {FTREE_INTRINSIC_XYZ, FTREE_EXTRINSIC_XYZ, {0, 1, 2}},
    {FTREE_INTRINSIC_XZY, FTREE_EXTRINSIC_XZY, {0, 2, 1}},
    {FTREE_INTRINSIC_YXZ, FTREE_EXTRINSIC_YXZ, {1, 0, 2}},
    {FTREE_INTRINSIC_YZX, FTREE_EXTRINSIC_YZX, {1, 2, 0}},
    {FTREE_INTRINSIC_ZXY, FTREE_EXTRINSIC_ZXY, {2, 0, 1}},
    {FTREE_INTRINSIC_ZYX, FTREE_EXTRINSIC_ZYX, {2, 1, 0}},
    {FTREE_INTRINSIC_XYX, FTREE_EXTRINSIC_XYX, {0, 1, 0}},
    {FTREE_INTRINSIC_XZX, FTREE_EXTRINSIC_XZX, {0, 2, 0}},
    {FTREE_INTRINSIC_YXY, FTREE_EXTRINSIC_YXY, {1, 0, 1}},
    {FTREE_INTRINSIC_YZY, FTREE_EXTRINSIC_YZY, {1, 2, 1}},
    {FTREE_INTRINSIC_ZXZ, FTREE_EXTRINSIC_ZXZ, {2, 0, 2}},
    {FTREE_INTRINSIC_ZYZ, FTREE_EXTRINSIC_ZYZ, {2, 1, 2}},
};

static Quaterniond product(const Order &order, const ftree_euler &e) {
    AngleAxisd a(e.first, Vector3d::Unit(order.axes[0])),
        b(e.second, Vector3d::Unit(order.axes[1])), c(e.third, Vector3d::Unit(order.axes[2]));
    return e.order == order.intrinsic ? a * b * c : c * b * a;
}

START_TEST(all_24_euler_orders_give_the_same_rotation) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        const Order &order = orders[i % 12];
        for (ftree_euler_order which : {order.intrinsic, order.extrinsic}) {
            ftree_vec3 r = random_vec3(&seed, 7);
            ftree_euler e = {r.x, r.y, r.z, which};
            assert_quat(ftree_quat_from_euler(e), ours(product(order, e)), tolerance);
            assert_same(ftree_mat3_from_euler(e), product(order, e).toRotationMatrix());
            ftree_quat q = any_rotation(&seed);
            assert_rotation(ours(product(order, ftree_quat_to_euler(q, which))), q, tolerance);
        }
    }
}
END_TEST

// Eigen's ranges differ from ours, so its angles are made canonical first.
START_TEST(all_24_euler_orders_give_the_same_angles) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        const Order &order = orders[i % 12];
        ftree_quat q = ftree_quat_from_rotation_vector(random_vec3(&seed, 3));
        Matrix3d matrix = eigen(q).toRotationMatrix();
        Vector3d in = matrix.eulerAngles(order.axes[0], order.axes[1], order.axes[2]);
        Vector3d ex = matrix.eulerAngles(order.axes[2], order.axes[1], order.axes[0]);
        assert_euler(ftree_quat_to_euler(q, order.intrinsic),
                     ftree_euler_canonical({in[0], in[1], in[2], order.intrinsic}), tolerance);
        assert_euler(ftree_quat_to_euler(q, order.extrinsic),
                     ftree_euler_canonical({ex[2], ex[1], ex[0], order.extrinsic}), tolerance);
    }
}
END_TEST

START_TEST(quaternions_agree) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat a = any_rotation(&seed), b = any_rotation(&seed), back;
        ftree_vec3 v = random_vec3(&seed, 10);
        assert_quat(ftree_quat_mul(a, b), ours(eigen(a) * eigen(b)), tolerance);
        assert_same(ftree_quat_rotate(a, v), eigen(a) * eigen(v));
        assert_near(ftree_quat_angle_between(a, b), eigen(a).angularDistance(eigen(b)), tolerance);
        AngleAxisd turn(eigen(a));
        assert_same(ftree_quat_to_rotation_vector(a), turn.angle() * turn.axis());
        ftree_mat3 matrix = ftree_mat3_from_quat(a);
        assert_same(matrix, eigen(a).toRotationMatrix());
        assert_true(ftree_mat3_to_quat(matrix, tolerance, &back));
        assert_rotation(back, ours(Quaterniond(eigen(matrix))), tolerance);
    }
}
END_TEST

START_TEST(slerp_agrees) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_quat a = any_rotation(&seed);
        double angle = 3.14 * exp(random_between(&seed, -8, 0)), t = random_between(&seed, 0, 1);
        ftree_quat b = ftree_quat_mul(a, ftree_quat_about_unit_axis(random_axis(&seed), angle));
        b = ftree_quat_scale(b, i % 2 ? 1 : -1);
        assert_quat(ftree_quat_slerp(a, b, t), ours(eigen(a).slerp(t, eigen(b))), tolerance);
    }
}
END_TEST

START_TEST(poses_and_trs_agree) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_pose a = any_pose(&seed), b = any_pose(&seed);
        assert_same(ftree_affine_from_pose(ftree_pose_compose(a, b)),
                    (eigen(a) * eigen(b)).matrix());
        assert_same(ftree_affine_from_inverse_pose(a), eigen(a).inverse().matrix());
        ftree_trs scaled = {a.translation, a.rotation, random_vec3(&seed, 3)};
        assert_same(ftree_affine_from_trs(scaled), eigen(a).scale(eigen(scaled.scale)).matrix());
    }
}
END_TEST

START_TEST(affine_matrices_agree) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_affine a = any_affine(&seed), b = any_affine(&seed), inverse;
        ftree_mat3 normals;
        assert_same(ftree_affine_compose(a, b), eigen(a) * eigen(b));
        assert_near(ftree_affine_determinant(a), eigen(a).determinant(), tolerance);
        assert_true(ftree_affine_inverse(a, &inverse) && ftree_affine_normal_matrix(a, &normals));
        assert_same(inverse, eigen(a).inverse());
        assert_same(normals, eigen(ftree_affine_linear(a)).inverse().transpose());
    }
}
END_TEST

START_TEST(projective_matrices_agree) {
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_mat4 a = any_projective(&seed), b = any_projective(&seed), inverse;
        assert_same(ftree_mat4_mul(a, b), eigen(a) * eigen(b));
        assert_near(ftree_mat4_determinant(a), eigen(a).determinant(), tolerance);
        assert_true(ftree_mat4_inverse(a, &inverse));
        assert_same(inverse, eigen(a).inverse());
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        all_24_euler_orders_give_the_same_rotation,
        all_24_euler_orders_give_the_same_angles,
        quaternions_agree,
        slerp_agrees,
        poses_and_trs_agree,
        affine_matrices_agree,
        projective_matrices_agree,
        nullptr,
    };
    return suite_of("eigen", tests);
}
