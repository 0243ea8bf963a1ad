// Poses and transforms. They are the C structs, so the functions of <frametree/math.h> take them.
#ifndef FRAMETREE_CPP_POSE_HPP
#define FRAMETREE_CPP_POSE_HPP

#include <frametree/cpp/error.hpp>
#include <frametree/types.h>

namespace frametree {

using Vec3 = ftree_vec3;
using Quat = ftree_quat; // x, y, z, w

// Specialise this to make another library's pose convert both ways, as eigen.hpp does. It needs
// `static T from(const ftree_transform &)` and `static ftree_transform to(const T &)`.
template <typename T> struct Conversion {};

namespace detail {

template <typename T> using IfConverts = decltype(&Conversion<T>::from);

inline ftree_pose require_rigid(const ftree_transform &transform) {
    if (transform.form != FTREE_FORM_POSE)
        throw Error(FTREE_NOT_RIGID, "the transform has scale or is a matrix, so it is not a "
                                     "pose; read it with matrix()");
    return transform.pose;
}

} // namespace detail

struct Pose : ftree_pose {
    Pose() noexcept : ftree_pose(ftree_pose_identity()) {
    }
    Pose(const ftree_pose &pose) noexcept : ftree_pose(pose) {
    }
    Pose(Vec3 position, Quat orientation) noexcept : Pose(ftree_pose{position, orientation}) {
    }
    template <typename T, typename = detail::IfConverts<T>>
    Pose(const T &other) : ftree_pose(detail::require_rigid(Conversion<T>::to(other))) {
    }
    template <typename T, typename = detail::IfConverts<T>> operator T() const {
        return Conversion<T>::from(ftree_rigid(*this));
    }

    static Pose from_xyz(double x, double y, double z) noexcept {
        return {{x, y, z}, ftree_quat_identity()};
    }
    static Pose from_rpy(Vec3 position, double roll, double pitch, double yaw) noexcept {
        return {position, ftree_quat_from_rpy(roll, pitch, yaw)};
    }

    Pose inverse() const noexcept {
        return ftree_pose_inverse(*this);
    }
    // a_from_c = a_from_b * b_from_c
    Pose operator*(const Pose &other) const noexcept {
        return ftree_pose_compose(*this, other);
    }
    Vec3 operator*(Vec3 point) const noexcept {
        return ftree_pose_apply(*this, point);
    }
};

static_assert(sizeof(Pose) == sizeof(ftree_pose), "the C library fills arrays of them");

// A pose, a pose with scale, or a matrix.
struct Transform : ftree_transform {
    Transform() noexcept : Transform(ftree_pose_identity()) {
    }
    Transform(const ftree_transform &other) noexcept : ftree_transform(other) {
    }
    Transform(const ftree_pose &other) noexcept : ftree_transform(ftree_rigid(other)) {
    }
    Transform(const ftree_trs &other) noexcept : ftree_transform(ftree_scaled(other)) {
    }
    Transform(const ftree_affine &other) noexcept : ftree_transform(ftree_matrix(other)) {
    }
    template <typename T, typename = detail::IfConverts<T>>
    Transform(const T &other) : ftree_transform(Conversion<T>::to(other)) {
    }
    template <typename T, typename = detail::IfConverts<T>> operator T() const {
        return Conversion<T>::from(*this);
    }
};

} // namespace frametree

#endif
