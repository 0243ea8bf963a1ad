// Conversions to and from Eigen, where it is present. They only add specialisations, so files that
// are compiled with and without Eigen can be linked together.
#ifndef FRAMETREE_CPP_EIGEN_HPP
#define FRAMETREE_CPP_EIGEN_HPP

#include <frametree/cpp/arguments.hpp>

#ifndef FRAMETREE_NO_EIGEN
#if __has_include(<Eigen/Geometry>)
#include <Eigen/Geometry>
#define FRAMETREE_HAS_EIGEN 1
#elif __has_include(<eigen3/Eigen/Geometry>)
#include <eigen3/Eigen/Geometry>
#define FRAMETREE_HAS_EIGEN 1
#endif
#endif

#ifdef FRAMETREE_HAS_EIGEN
namespace frametree {

// Eigen::Isometry3d and Isometry3f. Eigen does not check that they are rigid, so this does.
template <typename Real, int Layout>
struct Conversion<Eigen::Transform<Real, 3, Eigen::Isometry, Layout>> {
    using Isometry = Eigen::Transform<Real, 3, Eigen::Isometry, Layout>;

    static Isometry from(const ftree_transform &transform) {
        auto [shift, turn] = detail::require_rigid(transform);
        Isometry made(Eigen::Quaterniond(turn.w, turn.x, turn.y, turn.z).cast<Real>());
        made.translation() = Eigen::Vector3d(shift.x, shift.y, shift.z).cast<Real>();
        return made;
    }

    static ftree_transform to(const Isometry &isometry) {
        Eigen::Matrix3d linear = isometry.linear().template cast<double>();
        if (!(linear.transpose() * linear).isIdentity(1e-3) || !(linear.determinant() > 0))
            throw Error(FTREE_NOT_RIGID, "this Eigen isometry does not hold a rotation");
        Eigen::Quaterniond turn = Eigen::Quaterniond(linear).normalized();
        Eigen::Vector3d shift = isometry.translation().template cast<double>();
        return ftree_rigid(
            {{shift.x(), shift.y(), shift.z()}, {turn.x(), turn.y(), turn.z(), turn.w()}});
    }
};

// Eigen::Affine3d and Affine3f, which may have scale and shear.
template <typename Real, int Layout>
struct Conversion<Eigen::Transform<Real, 3, Eigen::Affine, Layout>> {
    using Affine = Eigen::Transform<Real, 3, Eigen::Affine, Layout>;
    using Rows = Eigen::Map<Eigen::Matrix<double, 3, 4, Eigen::RowMajor>>;

    static Affine from(const ftree_transform &transform) {
        ftree_affine matrix = ftree_transform_to_affine(&transform);
        Affine made = Affine::Identity();
        made.affine() = Rows(&matrix.m[0][0]).cast<Real>();
        return made;
    }

    static ftree_transform to(const Affine &affine) {
        ftree_affine matrix;
        Rows rows(&matrix.m[0][0]);
        rows = affine.affine().template cast<double>();
        return ftree_matrix(matrix);
    }
};

template <typename Real> struct PointTraits<Eigen::Matrix<Real, 3, 1>> { using Scalar = Real; };

} // namespace frametree
#endif

#endif
