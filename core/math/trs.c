#include <frametree/math/trs.h>

ftree_trs ftree_trs_identity(void) {
    return ftree_trs_from_pose(ftree_pose_identity());
}

ftree_trs ftree_trs_from_pose(ftree_pose p) {
    return (ftree_trs){p.translation, p.rotation, {1, 1, 1}};
}

ftree_affine ftree_affine_from_trs(ftree_trs a) {
    ftree_mat3 linear = ftree_mat3_from_quat(a.rotation);
    for (int r = 0; r < 3; r++) {
        linear.m[r][0] *= a.scale.x;
        linear.m[r][1] *= a.scale.y;
        linear.m[r][2] *= a.scale.z;
    }
    return ftree_affine_make(linear, a.translation);
}

/* Returns a unit vector perpendicular to the unit vector `axis`. It is made from `wish`, or from
 * `fallback` if `wish` is close to the axis. `fallback` is perpendicular to `wish`. */
static ftree_vec3 across(ftree_vec3 axis, ftree_vec3 wish, ftree_vec3 fallback) {
    ftree_vec3 v = fabs(ftree_vec3_dot(axis, wish)) < 0.8 ? wish : fallback;
    v = ftree_vec3_sub(v, ftree_vec3_scale(axis, ftree_vec3_dot(v, axis)));
    return ftree_vec3_scale(v, 1 / ftree_vec3_length(v));
}

/* Gives each axis of scale 0 a direction that completes a right-handed set. */
static void complete_axes(ftree_vec3 axes[3], const double scale[3]) {
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        if (scale[i] == 0 || scale[k] != 0)
            continue;
        if (scale[j] == 0)
            axes[j] = across(axes[i], axes[j], axes[k]);
        axes[k] = ftree_vec3_cross(axes[i], axes[j]);
    }
}

/* The angle of a rotation falls as its trace rises, so reverse the lowest of the diagonal. */
static void undo_mirror(ftree_mat3 *turn, double scale[3]) {
    int lowest = 0;
    for (int c = 1; c < 3; c++)
        if (turn->m[c][c] < turn->m[lowest][lowest])
            lowest = c;
    for (int r = 0; r < 3; r++)
        turn->m[r][lowest] = -turn->m[r][lowest];
    scale[lowest] = -scale[lowest];
}

bool ftree_affine_to_trs(ftree_affine a, double tolerance, ftree_trs *out) {
    ftree_vec3 axes[3];
    double scale[3];
    for (int c = 0; c < 3; c++) {
        ftree_vec3 column = {a.m[0][c], a.m[1][c], a.m[2][c]};
        scale[c] = ftree_vec3_length(column);
        if (!isfinite(scale[c]) || !isfinite(a.m[c][3]))
            return false;
        if (!ftree_vec3_normalize(column, &axes[c]))
            axes[c] = ftree_vec3_unit((ftree_axis)c);
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3;
        if (scale[i] != 0 && scale[j] != 0 &&
            !(fabs(ftree_vec3_dot(axes[i], axes[j])) <= tolerance))
            return false;
    }
    complete_axes(axes, scale);
    ftree_mat3 turn = ftree_mat3_from_columns(axes[0], axes[1], axes[2]);
    if (ftree_mat3_determinant(turn) < 0)
        undo_mirror(&turn, scale);
    ftree_quat rotation;
    if (!ftree_mat3_to_quat(turn, INFINITY, &rotation))
        return false;
    *out = (ftree_trs){ftree_affine_translation(a), rotation, {scale[0], scale[1], scale[2]}};
    return true;
}

bool ftree_trs_compose(ftree_trs a, ftree_trs b, double tolerance, ftree_trs *out) {
    ftree_affine product = ftree_affine_compose(ftree_affine_from_trs(a), ftree_affine_from_trs(b));
    return ftree_affine_to_trs(product, tolerance, out);
}

bool ftree_trs_inverse(ftree_trs a, double tolerance, ftree_trs *out) {
    ftree_affine inverse;
    return ftree_affine_inverse(ftree_affine_from_trs(a), &inverse) &&
           ftree_affine_to_trs(inverse, tolerance, out);
}

static ftree_pose rigid_part(ftree_trs a) {
    return ftree_pose_make(a.translation, a.rotation);
}

ftree_vec3 ftree_trs_apply(ftree_trs a, ftree_vec3 point) {
    return ftree_pose_apply(rigid_part(a), ftree_vec3_mul(a.scale, point));
}

bool ftree_trs_apply_inverse(ftree_trs a, ftree_vec3 point, ftree_vec3 *out) {
    if (a.scale.x == 0 || a.scale.y == 0 || a.scale.z == 0)
        return false;
    ftree_vec3 v = ftree_pose_apply_inverse(rigid_part(a), point);
    *out = ftree_vec3_make(v.x / a.scale.x, v.y / a.scale.y, v.z / a.scale.z);
    return true;
}

ftree_trs ftree_trs_interpolate(ftree_trs a, ftree_trs b, double t) {
    ftree_pose p = ftree_pose_interpolate(rigid_part(a), rigid_part(b), t);
    return (ftree_trs){p.translation, p.rotation, ftree_vec3_lerp(a.scale, b.scale, t)};
}
