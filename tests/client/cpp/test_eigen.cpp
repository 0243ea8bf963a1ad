// Conversions to and from Eigen, whose own arithmetic is the oracle.
#include "tests/client/cpp/cases.hpp"

#ifdef FRAMETREE_HAS_EIGEN

static Eigen::Isometry3d some_pose(double angle) {
    return Eigen::Translation3d(1, angle, 3) *
           Eigen::AngleAxisd(angle, Eigen::Vector3d(1, 2, 3).normalized());
}

START_TEST(isometries_go_in_and_come_out) {
    ft::Tree tree;
    tree.set("camera", "base", some_pose(3));
    tree.publish("base", "map", some_pose(-1), 1s);
    Eigen::Isometry3d expected = some_pose(-1) * some_pose(3), found = tree.lookup("map", "camera");
    ck_assert(found.isApprox(expected, 1e-12));
    found = tree.prepare_query("camera", {"map"}).read().at(0);
    ck_assert(found.isApprox(expected.inverse(), 1e-12));
    Eigen::Isometry3f narrow(ft::Pose(some_pose(-1)) * some_pose(3).cast<float>());
    ck_assert(narrow.isApprox(expected.cast<float>(), 1e-6F));

    std::vector<Eigen::Vector3d> cloud{{1, 2, 3}, {4, 5, 6}};
    tree.transform("map", "camera", cloud);
    ck_assert(cloud[1].isApprox(expected * Eigen::Vector3d(4, 5, 6), 1e-12));
}
END_TEST

START_TEST(only_an_affine_transform_holds_scale) {
    ft::Tree tree;
    Eigen::Affine3d stretched = some_pose(1) * Eigen::Scaling(1.0, 2.0, 3.0);
    tree.set("model", "map", stretched);
    Eigen::Affine3d found = tree.lookup("map", "model");
    ck_assert(found.isApprox(stretched, 1e-12));
    Eigen::Isometry3d rigid = some_pose(1);
    assert_throws(FTREE_NOT_RIGID, rigid = tree.lookup("map", "model"));
    for (double factor : {2.0, -1.0}) {
        rigid.linear() = factor * Eigen::Matrix3d::Identity();
        assert_throws(FTREE_NOT_RIGID, tree.set("model", "map", rigid));
    }
}
END_TEST

#endif

TCase *eigen_tests() {
    TCase *cases = tcase_create("Eigen");
#ifdef FRAMETREE_HAS_EIGEN
    tcase_add_test(cases, isometries_go_in_and_come_out);
    tcase_add_test(cases, only_an_affine_transform_holds_scale);
#else
    fputs("SKIPPED the conversions to Eigen: it is not installed\n", stderr);
#endif
    return cases;
}
