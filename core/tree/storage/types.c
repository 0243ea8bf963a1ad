#include <frametree/types.h>

ftree_transform ftree_rigid(ftree_pose pose) {
    return (ftree_transform){.form = FTREE_FORM_POSE,
                             .trs = {pose.translation, pose.rotation, {1, 1, 1}}};
}

ftree_transform ftree_scaled(ftree_trs trs) {
    return (ftree_transform){.form = FTREE_FORM_TRS, .trs = trs};
}

ftree_transform ftree_matrix(ftree_affine matrix) {
    return (ftree_transform){.form = FTREE_FORM_MATRIX, .matrix = matrix};
}

ftree_affine ftree_transform_to_affine(const ftree_transform *transform) {
    switch (transform->form) {
    case FTREE_FORM_POSE:
        return ftree_affine_from_pose(transform->pose);
    case FTREE_FORM_TRS:
        return ftree_affine_from_trs(transform->trs);
    default:
        return transform->matrix;
    }
}

const char *ftree_kind_name(ftree_kind kind) {
    static const char *const names[] = {"static", "dynamic", "joint", "root"};
    return (unsigned)kind <= FTREE_ROOT ? names[kind] : NULL;
}

const char *ftree_joint_type_name(ftree_joint_type type) {
    static const char *const names[] = {"revolute", "continuous", "prismatic"};
    return (unsigned)type <= FTREE_PRISMATIC ? names[type] : NULL;
}

const char *ftree_rest_name(ftree_rest rest) {
    static const char *const names[] = {"pose", "none", "static"};
    return (unsigned)rest <= FTREE_REST_STATIC ? names[rest] : NULL;
}
