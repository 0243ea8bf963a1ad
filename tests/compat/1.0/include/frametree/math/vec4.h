/* Vectors of four components. Each function does what its namesake in vec3.h does. */
#ifndef FRAMETREE_MATH_VEC4_H
#define FRAMETREE_MATH_VEC4_H

#include <frametree/math/vec3.h>

FTREE_BEGIN_DECLS

typedef struct ftree_vec4 {
    double x, y, z, w;
} ftree_vec4;

static inline ftree_vec4 ftree_vec4_make(double x, double y, double z, double w) {
    ftree_vec4 v = {x, y, z, w};
    return v;
}

static inline ftree_vec4 ftree_vec4_add(ftree_vec4 a, ftree_vec4 b) {
    return ftree_vec4_make(a.x + b.x, a.y + b.y, a.z + b.z, a.w + b.w);
}

static inline ftree_vec4 ftree_vec4_sub(ftree_vec4 a, ftree_vec4 b) {
    return ftree_vec4_make(a.x - b.x, a.y - b.y, a.z - b.z, a.w - b.w);
}

static inline ftree_vec4 ftree_vec4_negate(ftree_vec4 v) {
    return ftree_vec4_make(-v.x, -v.y, -v.z, -v.w);
}

static inline ftree_vec4 ftree_vec4_scale(ftree_vec4 v, double s) {
    return ftree_vec4_make(v.x * s, v.y * s, v.z * s, v.w * s);
}

static inline ftree_vec4 ftree_vec4_mul(ftree_vec4 a, ftree_vec4 b) {
    return ftree_vec4_make(a.x * b.x, a.y * b.y, a.z * b.z, a.w * b.w);
}

static inline double ftree_vec4_dot(ftree_vec4 a, ftree_vec4 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

/* The cross product of the x, y, z parts, as a direction: w is 0. */
static inline ftree_vec4 ftree_vec4_cross(ftree_vec4 a, ftree_vec4 b) {
    ftree_vec3 v = ftree_vec3_cross(ftree_vec3_make(a.x, a.y, a.z), ftree_vec3_make(b.x, b.y, b.z));
    return ftree_vec4_make(v.x, v.y, v.z, 0);
}

static inline double ftree_vec4_sum(ftree_vec4 v) {
    return v.x + v.y + v.z + v.w;
}

static inline double ftree_vec4_product(ftree_vec4 v) {
    return v.x * v.y * v.z * v.w;
}

static inline bool ftree_vec4_is_finite(ftree_vec4 v) {
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z) && isfinite(v.w);
}

static inline bool ftree_vec4_near(ftree_vec4 a, ftree_vec4 b, double tolerance) {
    ftree_vec4 d = ftree_vec4_sub(a, b);
    return fabs(d.x) <= tolerance && fabs(d.y) <= tolerance && fabs(d.z) <= tolerance &&
           fabs(d.w) <= tolerance;
}

FTREE_API double ftree_vec4_length(ftree_vec4 v);
FTREE_API double ftree_vec4_distance(ftree_vec4 a, ftree_vec4 b);
FTREE_API bool ftree_vec4_normalize(ftree_vec4 v, ftree_vec4 *out);
FTREE_API bool ftree_vec4_project(ftree_vec4 v, ftree_vec4 axis, ftree_vec4 *out);
FTREE_API bool ftree_vec4_reject(ftree_vec4 v, ftree_vec4 axis, ftree_vec4 *out);

FTREE_END_DECLS

#endif
