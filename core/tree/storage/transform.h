/* Transforms in any of their three forms: checking those that come in, and multiplying them. */
#ifndef CORE_TREE_STORAGE_TRANSFORM_H
#define CORE_TREE_STORAGE_TRANSFORM_H

#include "core/base/assert.h"

#include <float.h>
#include <frametree/types.h>

#define UNIT_SCALE ((ftree_vec3){1, 1, 1})

/* A result with less shear or scale than this has none. */
#define RESULT_TOLERANCE 1e-9

static inline bool scale_is_unit(ftree_vec3 scale) {
    return scale.x == 1 && scale.y == 1 && scale.z == 1;
}

/* The transform must not be a matrix. */
static inline ftree_trs transform_trs(const ftree_transform *transform) {
    ASSERT(transform->form != FTREE_FORM_MATRIX);
    return (ftree_trs){transform->pose.translation, transform->pose.rotation,
                       transform->form == FTREE_FORM_TRS ? transform->trs.scale : UNIT_SCALE};
}

static inline void transform_set_pose(ftree_transform *transform, ftree_pose pose) {
    transform->form = FTREE_FORM_POSE;
    transform->pose = pose;
    transform->trs.scale = UNIT_SCALE;
}

static inline void transform_set_trs(ftree_transform *transform, ftree_trs trs) {
    transform->form = scale_is_unit(trs.scale) ? FTREE_FORM_POSE : FTREE_FORM_TRS;
    transform->trs = trs;
}

/* Validates the transform that a user gave for `frame`, and converts it to its simplest form with a
 * unit rotation. Converting the result again leaves it unchanged, bit for bit. `exact` is as in
 * ftree_frame. */
ftree_status transform_accept(const ftree_transform *given, bool exact, const char *frame,
                              ftree_transform *accepted, ftree_error *error);

/* Converts a matrix to translation, rotation and scale, and drops a scale that is within
 * `tolerance` of 1. Returns false if the matrix has shear. */
bool transform_simplify(ftree_transform *transform, double tolerance);

/* True if normalising could not bring it closer to unit length. False for NaN. */
static inline bool rotation_is_unit(ftree_quat rotation) {
    return fabs(ftree_quat_dot(rotation, rotation) - 1) <= 8 * DBL_EPSILON;
}

static inline bool pose_is_finite(const ftree_pose *pose) {
    return ftree_vec3_is_finite(pose->translation) && ftree_quat_is_finite(pose->rotation);
}

bool transform_is_finite(const ftree_transform *transform);
bool trs_equal(const ftree_trs *a, const ftree_trs *b);
bool transform_equal(const ftree_transform *a, const ftree_transform *b);
ftree_transform transform_compose(const ftree_transform *a_from_b, const ftree_transform *b_from_c);

/* False if `a_from_b` is singular. */
bool transform_between(const ftree_transform *a_from_b, const ftree_transform *a_from_c,
                       ftree_transform *b_from_c);

/* Subtracts before it rotates, so that two frames far from the origin keep their precision. */
static inline ftree_pose pose_between(ftree_pose a_from_b, ftree_pose a_from_c) {
    ftree_quat back = ftree_quat_conjugate(a_from_b.rotation);
    ftree_vec3 offset = ftree_vec3_sub(a_from_c.translation, a_from_b.translation);
    return (ftree_pose){ftree_quat_rotate(back, offset), ftree_quat_mul(back, a_from_c.rotation)};
}

#endif
