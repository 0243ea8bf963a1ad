/* The elementary transforms of affine.h. */
#include <frametree/math/affine.h>

ftree_affine ftree_affine_translate(ftree_vec3 offset) {
    return ftree_affine_make(ftree_mat3_identity(), offset);
}

ftree_affine ftree_affine_rotate(ftree_axis axis, double angle) {
    unsigned u = (axis + 1U) % 3, v = (axis + 2U) % 3;
    ftree_affine a = ftree_affine_identity();
    a.m[u][u] = a.m[v][v] = cos(angle);
    a.m[v][u] = sin(angle);
    a.m[u][v] = -a.m[v][u];
    return a;
}

bool ftree_affine_rotate_about(ftree_vec3 axis, double angle, ftree_affine *out) {
    ftree_mat3 linear;
    if (!ftree_mat3_from_axis_angle(axis, angle, &linear))
        return false;
    *out = ftree_affine_make(linear, ftree_vec3_make(0, 0, 0));
    return true;
}

ftree_affine ftree_affine_scale(ftree_vec3 factors) {
    return (ftree_affine){{{factors.x, 0, 0, 0}, {0, factors.y, 0, 0}, {0, 0, factors.z, 0}}};
}

ftree_affine ftree_affine_shear(ftree_axis by, double s, double t) {
    ftree_affine a = ftree_affine_identity();
    a.m[by == FTREE_AXIS_X ? 1 : 0][by] = s;
    a.m[by == FTREE_AXIS_Z ? 1 : 2][by] = t;
    return a;
}

ftree_affine ftree_affine_reflect(ftree_axis axis, double offset) {
    ftree_affine a = ftree_affine_identity();
    a.m[axis][axis] = -1;
    a.m[axis][3] = 2 * offset;
    return a;
}

/* Multiplies each point's distance from a plane by `factor`. */
static bool scale_from_plane(ftree_vec3 normal, double offset, double factor, ftree_affine *out) {
    if (!isfinite(offset) || !isfinite(factor) || !ftree_vec3_normalize(normal, &normal))
        return false;
    double n[3] = {normal.x, normal.y, normal.z};
    for (int r = 0; r < 3; r++) {
        int u = (r + 1) % 3, v = (r + 2) % 3;
        /* 1 - n[r]^2 would cancel, and leave a projection that seems to have an inverse. */
        out->m[r][r] = n[u] * n[u] + n[v] * n[v] + factor * n[r] * n[r];
        out->m[r][u] = (factor - 1) * n[r] * n[u];
        out->m[r][v] = (factor - 1) * n[r] * n[v];
        out->m[r][3] = (1 - factor) * n[r] * offset;
    }
    return true;
}

bool ftree_affine_scale_along(ftree_vec3 axis, double factor, ftree_affine *out) {
    return scale_from_plane(axis, 0, factor, out);
}

bool ftree_affine_reflect_in(ftree_vec3 normal, double offset, ftree_affine *out) {
    return scale_from_plane(normal, offset, -1, out);
}

bool ftree_affine_project_onto(ftree_vec3 normal, double offset, ftree_affine *out) {
    return scale_from_plane(normal, offset, 0, out);
}
