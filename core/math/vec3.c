#include <frametree/math/vec4.h>

static ftree_vec4 widen(ftree_vec3 v) {
    return ftree_vec4_make(v.x, v.y, v.z, 0);
}

double ftree_vec3_length(ftree_vec3 v) {
    return ftree_vec4_length(widen(v));
}

double ftree_vec3_distance(ftree_vec3 a, ftree_vec3 b) {
    return ftree_vec3_length(ftree_vec3_sub(a, b));
}

bool ftree_vec3_normalize(ftree_vec3 v, ftree_vec3 *out) {
    ftree_vec4 unit;
    if (!ftree_vec4_normalize(widen(v), &unit))
        return false;
    *out = ftree_vec3_make(unit.x, unit.y, unit.z);
    return true;
}

bool ftree_vec3_project(ftree_vec3 v, ftree_vec3 axis, ftree_vec3 *out) {
    if (!ftree_vec3_normalize(axis, &axis))
        return false;
    *out = ftree_vec3_scale(axis, ftree_vec3_dot(v, axis));
    return true;
}

bool ftree_vec3_reject(ftree_vec3 v, ftree_vec3 axis, ftree_vec3 *out) {
    ftree_vec3 along;
    if (!ftree_vec3_project(v, axis, &along))
        return false;
    *out = ftree_vec3_sub(v, along);
    return true;
}
