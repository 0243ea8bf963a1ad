/* Angles. */
#ifndef FRAMETREE_MATH_ANGLE_H
#define FRAMETREE_MATH_ANGLE_H

#include <frametree/export.h>

FTREE_BEGIN_DECLS

#define FTREE_PI 3.14159265358979323846
#define FTREE_TWO_PI (2 * FTREE_PI)
#define FTREE_HALF_PI (FTREE_PI / 2)

/* Dividing first makes 90, 180 and their like come out exact, both ways. */
static inline double ftree_radians(double degrees) {
    return degrees / 180 * FTREE_PI;
}

static inline double ftree_degrees(double radians) {
    return radians / FTREE_PI * 180;
}

/* The same direction in (-pi, pi]. */
FTREE_API double ftree_wrap_angle(double angle);

/* These clamp to [-1, 1], which a rounded dot product can leave. */
FTREE_API double ftree_acos(double cosine);
FTREE_API double ftree_asin(double sine);

FTREE_API void ftree_sincos(double angle, double *sine, double *cosine);

/* zoom = 1 / tan(fov / 2), where `fov` is the full angle of view, in (0, pi). */
FTREE_API double ftree_zoom_from_fov(double fov);
FTREE_API double ftree_fov_from_zoom(double zoom);

FTREE_END_DECLS

#endif
