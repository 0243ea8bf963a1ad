/* Vectors of three components. */
#ifndef FRAMETREE_MATH_VEC3_H
#define FRAMETREE_MATH_VEC3_H

#include <frametree/export.h>
#include <math.h>
#include <stdbool.h>

FTREE_BEGIN_DECLS

typedef struct ftree_vec3 {
    double x, y, z;
} ftree_vec3;

typedef enum ftree_axis {
    FTREE_AXIS_X,
    FTREE_AXIS_Y,
    FTREE_AXIS_Z
} ftree_axis;

static inline ftree_vec3 ftree_vec3_make(double x, double y, double z) {
    ftree_vec3 v = {x, y, z};
    return v;
}

static inline ftree_vec3 ftree_vec3_unit(ftree_axis axis) {
    return ftree_vec3_make(axis == FTREE_AXIS_X, axis == FTREE_AXIS_Y, axis == FTREE_AXIS_Z);
}

static inline ftree_vec3 ftree_vec3_add(ftree_vec3 a, ftree_vec3 b) {
    return ftree_vec3_make(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline ftree_vec3 ftree_vec3_sub(ftree_vec3 a, ftree_vec3 b) {
    return ftree_vec3_make(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline ftree_vec3 ftree_vec3_negate(ftree_vec3 v) {
    return ftree_vec3_make(-v.x, -v.y, -v.z);
}

static inline ftree_vec3 ftree_vec3_scale(ftree_vec3 v, double s) {
    return ftree_vec3_make(v.x * s, v.y * s, v.z * s);
}

/* Component by component. */
static inline ftree_vec3 ftree_vec3_mul(ftree_vec3 a, ftree_vec3 b) {
    return ftree_vec3_make(a.x * b.x, a.y * b.y, a.z * b.z);
}

static inline double ftree_vec3_dot(ftree_vec3 a, ftree_vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline ftree_vec3 ftree_vec3_cross(ftree_vec3 a, ftree_vec3 b) {
    return ftree_vec3_make(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double ftree_vec3_sum(ftree_vec3 v) {
    return v.x + v.y + v.z;
}

static inline double ftree_vec3_product(ftree_vec3 v) {
    return v.x * v.y * v.z;
}

static inline bool ftree_vec3_is_finite(ftree_vec3 v) {
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z);
}

/* Whether no component differs by more than `tolerance`; 0 asks for equality. False for NaN. */
static inline bool ftree_vec3_near(ftree_vec3 a, ftree_vec3 b, double tolerance) {
    return fabs(a.x - b.x) <= tolerance && fabs(a.y - b.y) <= tolerance &&
           fabs(a.z - b.z) <= tolerance;
}

/* Right even where the squares would overflow or underflow. */
FTREE_API double ftree_vec3_length(ftree_vec3 v);
FTREE_API double ftree_vec3_distance(ftree_vec3 a, ftree_vec3 b);

/* False only if `v` is zero or not finite. */
FTREE_API bool ftree_vec3_normalize(ftree_vec3 v, ftree_vec3 *out);

/* The parts of `v` along and across an axis of any length. False if that has no direction. */
FTREE_API bool ftree_vec3_project(ftree_vec3 v, ftree_vec3 axis, ftree_vec3 *out);
FTREE_API bool ftree_vec3_reject(ftree_vec3 v, ftree_vec3 axis, ftree_vec3 *out);

FTREE_END_DECLS

#endif
