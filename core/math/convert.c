#include <frametree/math/convert.h>

ftree_quat ftree_quat_from_wxyz(const double wxyz[4]) {
    return ftree_quat_make(wxyz[1], wxyz[2], wxyz[3], wxyz[0]);
}

void ftree_quat_to_wxyz(ftree_quat q, double out[4]) {
    out[0] = q.w;
    out[1] = q.x;
    out[2] = q.y;
    out[3] = q.z;
}

ftree_mat4 ftree_mat4_from_row_vector(ftree_mat4 a) {
    return ftree_mat4_transpose(a);
}

ftree_mat4 ftree_mat4_to_row_vector(ftree_mat4 a) {
    return ftree_mat4_transpose(a);
}

ftree_vec3 ftree_vec3_flip_handedness(ftree_vec3 v, ftree_axis axis) {
    return ftree_vec3_make(axis == FTREE_AXIS_X ? -v.x : v.x, axis == FTREE_AXIS_Y ? -v.y : v.y,
                           axis == FTREE_AXIS_Z ? -v.z : v.z);
}

/* A mirror reflects the axis of a rotation and reverses its sense. */
ftree_pose ftree_pose_flip_handedness(ftree_pose p, ftree_axis axis) {
    ftree_quat q = p.rotation;
    ftree_vec3 v = ftree_vec3_flip_handedness(ftree_vec3_make(-q.x, -q.y, -q.z), axis);
    return ftree_pose_make(ftree_vec3_flip_handedness(p.translation, axis),
                           ftree_quat_make(v.x, v.y, v.z, q.w));
}

ftree_affine ftree_affine_flip_handedness(ftree_affine a, ftree_axis axis) {
    ftree_affine mirror = ftree_affine_reflect(axis, 0);
    return ftree_affine_compose(mirror, ftree_affine_compose(a, mirror));
}

ftree_pose ftree_pose_z_up_from_y_up(void) {
    return ftree_pose_make(ftree_vec3_make(0, 0, 0), ftree_quat_make(sqrt(0.5), 0, 0, sqrt(0.5)));
}
