/* Quaternions. Interpolation is in curve.h, and matrices are in mat3.h. */
#ifndef FRAMETREE_MATH_QUAT_H
#define FRAMETREE_MATH_QUAT_H

#include <frametree/math/vec3.h>

FTREE_BEGIN_DECLS

typedef struct ftree_quat {
    double x, y, z, w;
} ftree_quat;

/* Algebra: these take any quaternion. */

static inline ftree_quat ftree_quat_make(double x, double y, double z, double w) {
    ftree_quat q = {x, y, z, w};
    return q;
}

static inline ftree_quat ftree_quat_identity(void) {
    return ftree_quat_make(0, 0, 0, 1);
}

static inline ftree_quat ftree_quat_mul(ftree_quat a, ftree_quat b) {
    return ftree_quat_make((a.w * b.x + a.x * b.w) + (a.y * b.z - a.z * b.y),
                           (a.w * b.y + a.y * b.w) + (a.z * b.x - a.x * b.z),
                           (a.w * b.z + a.z * b.w) + (a.x * b.y - a.y * b.x),
                           (a.w * b.w - a.x * b.x) - (a.y * b.y + a.z * b.z));
}

static inline ftree_quat ftree_quat_scale(ftree_quat q, double s) {
    return ftree_quat_make(q.x * s, q.y * s, q.z * s, q.w * s);
}

/* For a rotation this is the inverse. */
static inline ftree_quat ftree_quat_conjugate(ftree_quat q) {
    return ftree_quat_make(-q.x, -q.y, -q.z, q.w);
}

static inline double ftree_quat_dot(ftree_quat a, ftree_quat b) {
    return (a.x * b.x + a.y * b.y) + (a.z * b.z + a.w * b.w);
}

static inline bool ftree_quat_is_finite(ftree_quat q) {
    return isfinite(q.x) && isfinite(q.y) && isfinite(q.z) && isfinite(q.w);
}

FTREE_API double ftree_quat_norm(ftree_quat q);
FTREE_API ftree_quat ftree_quat_exp(ftree_quat q);

/* These are false if `q` is zero, or if it or the result is not finite. A negative real number has
 * a logarithm about every axis: x is chosen. The power is exp(exponent * log(q)), so it takes the
 * long way round if w < 0. */
FTREE_API bool ftree_quat_normalize(ftree_quat q, ftree_quat *out);
FTREE_API bool ftree_quat_inverse(ftree_quat q, ftree_quat *out);
FTREE_API bool ftree_quat_log(ftree_quat q, ftree_quat *out);
FTREE_API bool ftree_quat_pow(ftree_quat q, double exponent, ftree_quat *out);

/* Rotations: these take and give unit quaternions. */

static inline ftree_vec3 ftree_quat_rotate(ftree_quat q, ftree_vec3 v) {
    ftree_vec3 u = ftree_vec3_make(q.x, q.y, q.z);
    ftree_vec3 t = ftree_vec3_scale(ftree_vec3_cross(u, v), 2);
    return ftree_vec3_add(ftree_vec3_add(v, ftree_vec3_scale(t, q.w)), ftree_vec3_cross(u, t));
}

FTREE_API ftree_quat ftree_quat_about_x(double angle);
FTREE_API ftree_quat ftree_quat_about_y(double angle);
FTREE_API ftree_quat ftree_quat_about_z(double angle);
FTREE_API ftree_quat ftree_quat_about_unit_axis(ftree_vec3 axis, double angle);

/* The axis may have any length. False if it is zero, or an argument is not finite. */
FTREE_API bool ftree_quat_from_axis_angle(ftree_vec3 axis, double angle, ftree_quat *out);

/* A unit axis, and an angle in [0, pi]. The identity gives the x axis. */
FTREE_API void ftree_quat_to_axis_angle(ftree_quat q, ftree_vec3 *axis, double *angle);

/* A rotation vector is the axis times the angle. The one returned is no longer than pi. */
FTREE_API ftree_quat ftree_quat_from_rotation_vector(ftree_vec3 v);
FTREE_API ftree_vec3 ftree_quat_to_rotation_vector(ftree_quat q);

/* The angle of a rotation, and of the one that takes `a` to `b`, in [0, pi]. */
FTREE_API double ftree_quat_angle(ftree_quat q);
FTREE_API double ftree_quat_angle_between(ftree_quat a, ftree_quat b);

FTREE_END_DECLS

#endif
