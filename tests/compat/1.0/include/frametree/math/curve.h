/* Curves from a start at t = 0 to an end at t = 1. Other values of t extrapolate.
 *
 * A Hermite curve leaves p0 with slope m0 and reaches p1 with slope m1, both per unit of t.
 * A Bezier curve runs from p0 to p3, drawn towards p1 and p2. */
#ifndef FRAMETREE_MATH_CURVE_H
#define FRAMETREE_MATH_CURVE_H

#include <frametree/math/quat.h>
#include <frametree/math/vec4.h>

FTREE_BEGIN_DECLS

/* Exact at t = 0, and wherever a equals b. */
static inline double ftree_lerp(double a, double b, double t) {
    return a + (b - a) * t;
}

static inline ftree_vec3 ftree_vec3_lerp(ftree_vec3 a, ftree_vec3 b, double t) {
    return ftree_vec3_add(a, ftree_vec3_scale(ftree_vec3_sub(b, a), t));
}

static inline ftree_vec4 ftree_vec4_lerp(ftree_vec4 a, ftree_vec4 b, double t) {
    return ftree_vec4_add(a, ftree_vec4_scale(ftree_vec4_sub(b, a), t));
}

FTREE_API double ftree_hermite(double p0, double m0, double p1, double m1, double t);
FTREE_API ftree_vec3 ftree_vec3_hermite(ftree_vec3 p0, ftree_vec3 m0, ftree_vec3 p1, ftree_vec3 m1,
                                        double t);
FTREE_API ftree_vec4 ftree_vec4_hermite(ftree_vec4 p0, ftree_vec4 m0, ftree_vec4 p1, ftree_vec4 m1,
                                        double t);

FTREE_API double ftree_bezier(double p0, double p1, double p2, double p3, double t);
FTREE_API ftree_vec3 ftree_vec3_bezier(ftree_vec3 p0, ftree_vec3 p1, ftree_vec3 p2, ftree_vec3 p3,
                                       double t);
FTREE_API ftree_vec4 ftree_vec4_bezier(ftree_vec4 p0, ftree_vec4 p1, ftree_vec4 p2, ftree_vec4 p3,
                                       double t);

/* Rotations take the shortest arc between neighbours, and keep the sign of the first. */

/* `w0` and `w1` are the angular velocities at the ends, each in the turning body's own axes. */
FTREE_API ftree_quat ftree_quat_hermite(ftree_quat q0, ftree_vec3 w0, ftree_quat q1, ftree_vec3 w1,
                                        double t);
FTREE_API ftree_quat ftree_quat_bezier(ftree_quat q0, ftree_quat q1, ftree_quat q2, ftree_quat q3,
                                       double t);

/* The two halves of ftree_quat_slerp, which is the one to call. */
FTREE_API ftree_quat ftree_quat_slerp_wide(ftree_quat a, ftree_quat b, double t);

/* sin(t x) / sin(x) as a series in d = cos(x) - 1, where term i is the one before times d (t^2 -
 * i^2) / (i (2i + 1)). For |d| <= 1/128 and t in [0, 1] the rest is below 5e-16. */
static inline double ftree_slerp_weight(double d, double t) {
    double s = t * t;
    double r1 = (s - 1) * (d * (1.0 / 3));
    double r2 = (s - 4) * (d * (1.0 / 10));
    double r3 = (s - 9) * (d * (1.0 / 21));
    double r4 = (s - 16) * (d * (1.0 / 36));
    double r5 = (s - 25) * (d * (1.0 / 55));
    return t + t * r1 * ((1 + r2) + r2 * r3 * ((1 + r4) + r4 * r5));
}

/* Turns at a constant rate. Up to 0.25 rad apart it needs no root, division or sine. */
static inline ftree_quat ftree_quat_slerp(ftree_quat a, ftree_quat b, double t) {
    double cosine = ftree_quat_dot(a, b);
    double d = fabs(cosine) - 1;
    if (!(d >= -1.0 / 128 && t >= 0 && t <= 1))
        return ftree_quat_slerp_wide(a, b, t);
    double u = ftree_slerp_weight(d, 1 - t);
    double v = ftree_slerp_weight(d, t) * copysign(1.0, cosine);
    return ftree_quat_make(u * a.x + v * b.x, u * a.y + v * b.y, u * a.z + v * b.z,
                           u * a.w + v * b.w);
}

FTREE_END_DECLS

#endif
