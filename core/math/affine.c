#include <frametree/math/affine.h>

ftree_affine ftree_affine_identity(void) {
    return (ftree_affine){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
}

ftree_affine ftree_affine_make(ftree_mat3 linear, ftree_vec3 translation) {
    return (ftree_affine){{
        {linear.m[0][0], linear.m[0][1], linear.m[0][2], translation.x},
        {linear.m[1][0], linear.m[1][1], linear.m[1][2], translation.y},
        {linear.m[2][0], linear.m[2][1], linear.m[2][2], translation.z},
    }};
}

bool ftree_affine_is_finite(ftree_affine a) {
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 4; c++)
            if (!isfinite(a.m[r][c]))
                return false;
    return true;
}

ftree_mat3 ftree_affine_linear(ftree_affine a) {
    return (ftree_mat3){{
        {a.m[0][0], a.m[0][1], a.m[0][2]},
        {a.m[1][0], a.m[1][1], a.m[1][2]},
        {a.m[2][0], a.m[2][1], a.m[2][2]},
    }};
}

ftree_vec3 ftree_affine_translation(ftree_affine a) {
    return ftree_vec3_make(a.m[0][3], a.m[1][3], a.m[2][3]);
}

ftree_affine ftree_affine_with_translation(ftree_affine a, ftree_vec3 translation) {
    return ftree_affine_make(ftree_affine_linear(a), translation);
}

ftree_affine ftree_affine_without_translation(ftree_affine a) {
    return ftree_affine_with_translation(a, ftree_vec3_make(0, 0, 0));
}

ftree_affine ftree_affine_compose(ftree_affine a, ftree_affine b) {
    ftree_affine product;
    for (int r = 0; r < 3; r++) {
        for (int c = 0; c < 4; c++)
            product.m[r][c] = a.m[r][0] * b.m[0][c] + a.m[r][1] * b.m[1][c] + a.m[r][2] * b.m[2][c];
        product.m[r][3] += a.m[r][3];
    }
    return product;
}

double ftree_affine_determinant(ftree_affine a) {
    return ftree_mat3_determinant(ftree_affine_linear(a));
}

bool ftree_affine_inverse(ftree_affine a, ftree_affine *out) {
    ftree_mat3 linear;
    if (!ftree_mat3_inverse(ftree_affine_linear(a), &linear))
        return false;
    ftree_vec3 back = ftree_mat3_apply(linear, ftree_vec3_negate(ftree_affine_translation(a)));
    if (!ftree_vec3_is_finite(back))
        return false;
    *out = ftree_affine_make(linear, back);
    return true;
}

bool ftree_affine_normal_matrix(ftree_affine a, ftree_mat3 *out) {
    ftree_mat3 inverse;
    if (!ftree_mat3_inverse(ftree_affine_linear(a), &inverse))
        return false;
    *out = ftree_mat3_transpose(inverse);
    return true;
}

ftree_vec3 ftree_affine_apply_point(ftree_affine a, ftree_vec3 point) {
    return ftree_vec3_add(ftree_affine_apply_direction(a, point), ftree_affine_translation(a));
}

ftree_vec3 ftree_affine_apply_direction(ftree_affine a, ftree_vec3 direction) {
    return ftree_mat3_apply(ftree_affine_linear(a), direction);
}

bool ftree_affine_apply_normal(ftree_affine a, ftree_vec3 normal, ftree_vec3 *out) {
    ftree_mat3 matrix;
    return ftree_affine_normal_matrix(a, &matrix) && ftree_vec3_normalize(normal, &normal) &&
           ftree_vec3_normalize(ftree_mat3_apply(matrix, normal), out);
}

ftree_affine ftree_affine_from_pose(ftree_pose p) {
    return ftree_affine_make(ftree_mat3_from_quat(p.rotation), p.translation);
}

ftree_affine ftree_affine_from_inverse_pose(ftree_pose p) {
    return ftree_affine_from_pose(ftree_pose_inverse(p));
}

bool ftree_affine_inverse_translation(ftree_affine a, ftree_vec3 *out) {
    if (!ftree_affine_inverse(a, &a))
        return false;
    *out = ftree_affine_translation(a);
    return true;
}

bool ftree_affine_to_pose(ftree_affine a, double tolerance, ftree_pose *out) {
    ftree_quat rotation;
    if (!ftree_affine_is_finite(a) ||
        !ftree_mat3_to_quat(ftree_affine_linear(a), tolerance, &rotation))
        return false;
    *out = ftree_pose_make(ftree_affine_translation(a), rotation);
    return true;
}
