#include <frametree/math/angle.h>

#include <math.h>

double ftree_wrap_angle(double angle) {
    if (angle > -FTREE_PI && angle <= FTREE_PI)
        return angle;
    double wrapped = remainder(angle, FTREE_TWO_PI);
    return wrapped == -FTREE_PI ? FTREE_PI : wrapped;
}

/* Not fmin and fmax, which would turn NaN into a bound. */
static double clamp_to_unit(double x) {
    return fabs(x) > 1 ? copysign(1, x) : x;
}

double ftree_acos(double cosine) {
    return acos(clamp_to_unit(cosine));
}

double ftree_asin(double sine) {
    return asin(clamp_to_unit(sine));
}

void ftree_sincos(double angle, double *sine, double *cosine) {
    *sine = sin(angle);
    *cosine = cos(angle);
}

double ftree_zoom_from_fov(double fov) {
    return 1 / tan(fov / 2);
}

double ftree_fov_from_zoom(double zoom) {
    return 2 * atan2(1, zoom);
}
