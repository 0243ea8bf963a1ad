#include <frametree/math/mat3.h>

#include "core/math/invert.h"

#include <string.h>

static ftree_vec3 row(const ftree_mat3 *a, int r) {
    return ftree_vec3_make(a->m[r][0], a->m[r][1], a->m[r][2]);
}

ftree_mat3 ftree_mat3_identity(void) {
    return (ftree_mat3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

ftree_mat3 ftree_mat3_from_columns(ftree_vec3 x, ftree_vec3 y, ftree_vec3 z) {
    return (ftree_mat3){{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}};
}

ftree_mat3 ftree_mat3_mul(ftree_mat3 a, ftree_mat3 b) {
    ftree_mat3 product;
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            product.m[r][c] = a.m[r][0] * b.m[0][c] + a.m[r][1] * b.m[1][c] + a.m[r][2] * b.m[2][c];
    return product;
}

ftree_mat3 ftree_mat3_transpose(ftree_mat3 a) {
    return ftree_mat3_from_columns(row(&a, 0), row(&a, 1), row(&a, 2));
}

double ftree_mat3_determinant(ftree_mat3 a) {
    return ftree_vec3_dot(row(&a, 0), ftree_vec3_cross(row(&a, 1), row(&a, 2)));
}

bool ftree_mat3_inverse(ftree_mat3 a, ftree_mat3 *out) {
    double m[4][4] = {{0}};
    for (int r = 0; r < 3; r++)
        memcpy(m[r], a.m[r], sizeof a.m[r]);
    if (!ftree_invert(3, m))
        return false;
    for (int r = 0; r < 3; r++)
        memcpy(out->m[r], m[r], sizeof out->m[r]);
    return true;
}

bool ftree_mat3_is_orthogonal(ftree_mat3 a, double tolerance) {
    ftree_mat3 gram = ftree_mat3_mul(ftree_mat3_transpose(a), a);
    for (int r = 0; r < 3; r++)
        if (!ftree_vec3_near(row(&gram, r), ftree_vec3_unit((ftree_axis)r), tolerance))
            return false;
    return true;
}

ftree_vec3 ftree_mat3_apply(ftree_mat3 a, ftree_vec3 v) {
    return ftree_vec3_make(ftree_vec3_dot(row(&a, 0), v), ftree_vec3_dot(row(&a, 1), v),
                           ftree_vec3_dot(row(&a, 2), v));
}

ftree_vec3 ftree_mat3_apply_transpose(ftree_mat3 a, ftree_vec3 v) {
    return ftree_mat3_apply(ftree_mat3_transpose(a), v);
}

ftree_mat3 ftree_mat3_from_quat(ftree_quat q) {
    /* This is 2, but dividing cancels the rounding in the length of q. */
    double s = 2 / ftree_quat_dot(q, q);
    double xx = s * (q.x * q.x), yy = s * (q.y * q.y), zz = s * (q.z * q.z);
    double xy = s * (q.x * q.y), xz = s * (q.x * q.z), yz = s * (q.y * q.z);
    double wx = s * (q.w * q.x), wy = s * (q.w * q.y), wz = s * (q.w * q.z);
    return (ftree_mat3){{
        {1 - (yy + zz), xy - wz, xz + wy},
        {xy + wz, 1 - (xx + zz), yz - wx},
        {xz - wy, yz + wx, 1 - (xx + yy)},
    }};
}

bool ftree_mat3_from_axis_angle(ftree_vec3 axis, double angle, ftree_mat3 *out) {
    ftree_quat q;
    if (!ftree_quat_from_axis_angle(axis, angle, &q))
        return false;
    *out = ftree_mat3_from_quat(q);
    return true;
}

/* Newton's iteration to the nearest orthogonal matrix. It doubles the good digits each round. */
static bool orthogonalize(ftree_mat3 *a) {
    for (int i = 0; i < 64; i++) {
        if (ftree_mat3_is_orthogonal(*a, 4e-15))
            return true;
        ftree_mat3 inverse;
        if (!ftree_mat3_inverse(*a, &inverse))
            return false;
        for (int r = 0; r < 3; r++)
            for (int c = 0; c < 3; c++)
                a->m[r][c] = (a->m[r][c] + inverse.m[c][r]) / 2;
    }
    return false;
}

/* Each candidate is the quaternion times four times one of its own components. The largest
 * component is at least 1/2, so its candidate is accurate at every angle. */
static ftree_quat unscaled_quat(ftree_mat3 a) {
    double xx = a.m[0][0], yy = a.m[1][1], zz = a.m[2][2], trace = xx + yy + zz;
    double xy = a.m[0][1] + a.m[1][0], xz = a.m[0][2] + a.m[2][0], yz = a.m[1][2] + a.m[2][1];
    double wx = a.m[2][1] - a.m[1][2], wy = a.m[0][2] - a.m[2][0], wz = a.m[1][0] - a.m[0][1];
    if (trace >= xx && trace >= yy && trace >= zz)
        return ftree_quat_make(wx, wy, wz, 1 + trace);
    if (xx >= yy && xx >= zz)
        return ftree_quat_make(1 + xx - yy - zz, xy, xz, wx);
    if (yy >= zz)
        return ftree_quat_make(xy, 1 + yy - xx - zz, yz, wy);
    return ftree_quat_make(xz, yz, 1 + zz - xx - yy, wz);
}

bool ftree_mat3_to_quat(ftree_mat3 a, double tolerance, ftree_quat *out) {
    if (!ftree_mat3_is_orthogonal(a, tolerance) || ftree_mat3_determinant(a) <= 0 ||
        !orthogonalize(&a))
        return false;
    ftree_quat q = unscaled_quat(a);
    return ftree_quat_normalize(q.w < 0 ? ftree_quat_scale(q, -1) : q, out);
}
