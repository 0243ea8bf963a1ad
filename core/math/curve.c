#include <frametree/math/curve.h>

/* The cubics add differences to p0, so a value that stands still stays exact, however large. */

double ftree_hermite(double p0, double m0, double p1, double m1, double t) {
    double s = 1 - t;
    return p0 + (t * t * (3 - 2 * t) * (p1 - p0) + t * s * (s * m0 - t * m1));
}

ftree_vec3 ftree_vec3_hermite(ftree_vec3 p0, ftree_vec3 m0, ftree_vec3 p1, ftree_vec3 m1,
                              double t) {
    return ftree_vec3_make(ftree_hermite(p0.x, m0.x, p1.x, m1.x, t),
                           ftree_hermite(p0.y, m0.y, p1.y, m1.y, t),
                           ftree_hermite(p0.z, m0.z, p1.z, m1.z, t));
}

ftree_vec4 ftree_vec4_hermite(ftree_vec4 p0, ftree_vec4 m0, ftree_vec4 p1, ftree_vec4 m1,
                              double t) {
    return ftree_vec4_make(
        ftree_hermite(p0.x, m0.x, p1.x, m1.x, t), ftree_hermite(p0.y, m0.y, p1.y, m1.y, t),
        ftree_hermite(p0.z, m0.z, p1.z, m1.z, t), ftree_hermite(p0.w, m0.w, p1.w, m1.w, t));
}

double ftree_bezier(double p0, double p1, double p2, double p3, double t) {
    return ftree_hermite(p0, 3 * (p1 - p0), p3, 3 * (p3 - p2), t);
}

ftree_vec3 ftree_vec3_bezier(ftree_vec3 p0, ftree_vec3 p1, ftree_vec3 p2, ftree_vec3 p3, double t) {
    return ftree_vec3_hermite(p0, ftree_vec3_scale(ftree_vec3_sub(p1, p0), 3), p3,
                              ftree_vec3_scale(ftree_vec3_sub(p3, p2), 3), t);
}

ftree_vec4 ftree_vec4_bezier(ftree_vec4 p0, ftree_vec4 p1, ftree_vec4 p2, ftree_vec4 p3, double t) {
    return ftree_vec4_hermite(p0, ftree_vec4_scale(ftree_vec4_sub(p1, p0), 3), p3,
                              ftree_vec4_scale(ftree_vec4_sub(p3, p2), 3), t);
}

/* The rotation vector from `a` to `b`, in the axes of `a`. */
static ftree_vec3 turn_between(ftree_quat a, ftree_quat b) {
    return ftree_quat_to_rotation_vector(ftree_quat_mul(ftree_quat_conjugate(a), b));
}

static ftree_quat turned(ftree_quat q, ftree_vec3 turn) {
    return ftree_quat_mul(q, ftree_quat_from_rotation_vector(turn));
}

ftree_quat ftree_quat_slerp_wide(ftree_quat a, ftree_quat b, double t) {
    return turned(a, ftree_vec3_scale(turn_between(a, b), t));
}

/* How fast the rotation vector `r` changes when the body turns at `w`: the inverse of the right
 * Jacobian of SO(3), applied to `w`. */
static ftree_vec3 rotation_vector_rate(ftree_vec3 r, ftree_vec3 w) {
    double squared = ftree_vec3_dot(r, r), half = sqrt(squared) / 2;
    double k = squared < 1e-8 ? 1.0 / 12 : (1 - half / tan(half)) / squared;
    ftree_vec3 once = ftree_vec3_cross(r, w), twice = ftree_vec3_cross(r, once);
    return ftree_vec3_add(w,
                          ftree_vec3_add(ftree_vec3_scale(once, 0.5), ftree_vec3_scale(twice, k)));
}

ftree_quat ftree_quat_hermite(ftree_quat q0, ftree_vec3 w0, ftree_quat q1, ftree_vec3 w1,
                              double t) {
    ftree_vec3 start = {0, 0, 0}, end = turn_between(q0, q1);
    return turned(q0, ftree_vec3_hermite(start, w0, end, rotation_vector_rate(end, w1), t));
}

/* The cumulative form: each leg is weighted by the Bernstein polynomials of the points beyond it.
 */
ftree_quat ftree_quat_bezier(ftree_quat q0, ftree_quat q1, ftree_quat q2, ftree_quat q3, double t) {
    double s = 1 - t;
    ftree_quat q = turned(q0, ftree_vec3_scale(turn_between(q0, q1), 1 - s * s * s));
    q = turned(q, ftree_vec3_scale(turn_between(q1, q2), t * t * (3 - 2 * t)));
    return turned(q, ftree_vec3_scale(turn_between(q2, q3), t * t * t));
}
