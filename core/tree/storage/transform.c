#include "core/tree/storage/transform.h"

#include "core/base/error.h"
#include "core/base/tolerance.h"

#include <math.h>

#define TYPED_MATRIX_TOLERANCE 1e-3 /* matrices get typed to a few decimals */

bool transform_is_finite(const ftree_transform *transform) {
    if (transform->form == FTREE_FORM_MATRIX)
        return ftree_affine_is_finite(transform->matrix);
    return pose_is_finite(&transform->pose) &&
           (transform->form == FTREE_FORM_POSE || ftree_vec3_is_finite(transform->trs.scale));
}

bool transform_simplify(ftree_transform *transform, double tolerance) {
    ftree_trs trs;
    if (transform->form != FTREE_FORM_MATRIX)
        trs = transform_trs(transform);
    else if (!ftree_affine_to_trs(transform->matrix, tolerance, &trs))
        return false;
    if (fabs(trs.scale.x - 1) <= tolerance && fabs(trs.scale.y - 1) <= tolerance &&
        fabs(trs.scale.z - 1) <= tolerance)
        trs.scale = UNIT_SCALE;
    transform_set_trs(transform, trs);
    return true;
}

ftree_status transform_accept(const ftree_transform *given, bool exact, const char *frame,
                              ftree_transform *accepted, ftree_error *error) {
    if ((unsigned)given->form > FTREE_FORM_MATRIX)
        return error_set(error, FTREE_INVALID, frame, "the transform of '%s' has an unknown form",
                         frame);
    if (!transform_is_finite(given))
        return error_set(error, FTREE_INVALID, frame,
                         "the transform of '%s' holds a NaN or an infinity", frame);
    if (given->form == FTREE_FORM_MATRIX) {
        *accepted = *given;
        if (exact || !transform_simplify(accepted, TYPED_MATRIX_TOLERANCE) ||
            !transform_is_finite(accepted))
            *accepted = *given;
        return FTREE_OK;
    }
    ftree_trs trs = transform_trs(given);
    if (!rotation_is_unit(trs.rotation)) {
        double length = ftree_quat_norm(trs.rotation);
        if (!quaternion_length_is_acceptable(length) ||
            !ftree_quat_normalize(trs.rotation, &trs.rotation))
            return error_set(error, FTREE_INVALID, frame,
                             "the rotation of '%s' has length %.6g; it must be a quaternion [x, y, "
                             "z, w] of length 1",
                             frame, length);
    }
    transform_set_trs(accepted, trs);
    return FTREE_OK;
}

static bool vectors_equal(ftree_vec3 a, ftree_vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

bool trs_equal(const ftree_trs *a, const ftree_trs *b) {
    ftree_quat p = a->rotation, q = b->rotation;
    return vectors_equal(a->translation, b->translation) && vectors_equal(a->scale, b->scale) &&
           p.x == q.x && p.y == q.y && p.z == q.z && p.w == q.w;
}

bool transform_equal(const ftree_transform *a, const ftree_transform *b) {
    if (a->form != b->form)
        return false;
    if (a->form == FTREE_FORM_MATRIX) {
        for (int i = 0; i < 12; i++)
            if (a->matrix.m[i / 4][i % 4] != b->matrix.m[i / 4][i % 4])
                return false;
        return true;
    }
    ftree_trs p = transform_trs(a), q = transform_trs(b);
    return trs_equal(&p, &q);
}

/* A scale is applied first, so a rigid motion on the left leaves it as it is. */
static ftree_transform with_pose(const ftree_transform *scaled, ftree_pose pose) {
    ftree_transform result = *scaled;
    result.pose = pose;
    return result;
}

ftree_transform transform_compose(const ftree_transform *a_from_b,
                                  const ftree_transform *b_from_c) {
    if (a_from_b->form == FTREE_FORM_POSE && b_from_c->form != FTREE_FORM_MATRIX)
        return with_pose(b_from_c, ftree_pose_compose(a_from_b->pose, b_from_c->pose));
    return ftree_matrix(ftree_affine_compose(ftree_transform_to_affine(a_from_b),
                                             ftree_transform_to_affine(b_from_c)));
}

bool transform_between(const ftree_transform *a_from_b, const ftree_transform *a_from_c,
                       ftree_transform *b_from_c) {
    if (a_from_b->form == FTREE_FORM_POSE && a_from_c->form != FTREE_FORM_MATRIX) {
        *b_from_c = with_pose(a_from_c, pose_between(a_from_b->pose, a_from_c->pose));
        return true;
    }
    ftree_affine b = ftree_transform_to_affine(a_from_b), c = ftree_transform_to_affine(a_from_c);
    for (int row = 0; row < 3; row++) {
        c.m[row][3] -= b.m[row][3];
        b.m[row][3] = 0;
    }
    ftree_affine inverse;
    if (!ftree_affine_inverse(b, &inverse))
        return false;
    *b_from_c = ftree_matrix(ftree_affine_compose(inverse, c));
    return true;
}
