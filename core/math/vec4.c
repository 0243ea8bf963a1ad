#include <frametree/math/vec4.h>

/* Whether a sum of squares has kept all its digits. */
static bool in_range(double squared) {
    return squared > 1e-280 && squared < 1e280;
}

static ftree_vec4 divide(ftree_vec4 v, double s) {
    return ftree_vec4_make(v.x / s, v.y / s, v.z / s, v.w / s);
}

double ftree_vec4_length(ftree_vec4 v) {
    double squared = ftree_vec4_dot(v, v);
    return in_range(squared) ? sqrt(squared) : hypot(hypot(v.x, v.y), hypot(v.z, v.w));
}

double ftree_vec4_distance(ftree_vec4 a, ftree_vec4 b) {
    return ftree_vec4_length(ftree_vec4_sub(a, b));
}

bool ftree_vec4_normalize(ftree_vec4 v, ftree_vec4 *out) {
    if (!in_range(ftree_vec4_dot(v, v))) {
        double largest = fmax(fmax(fabs(v.x), fabs(v.y)), fmax(fabs(v.z), fabs(v.w)));
        if (largest == 0 || !ftree_vec4_is_finite(v))
            return false;
        v = divide(v, largest);
    }
    *out = divide(v, sqrt(ftree_vec4_dot(v, v)));
    return true;
}

bool ftree_vec4_project(ftree_vec4 v, ftree_vec4 axis, ftree_vec4 *out) {
    if (!ftree_vec4_normalize(axis, &axis))
        return false;
    *out = ftree_vec4_scale(axis, ftree_vec4_dot(v, axis));
    return true;
}

bool ftree_vec4_reject(ftree_vec4 v, ftree_vec4 axis, ftree_vec4 *out) {
    ftree_vec4 along;
    if (!ftree_vec4_project(v, axis, &along))
        return false;
    *out = ftree_vec4_sub(v, along);
    return true;
}
