/* Rigid transforms: rotate, then translate. */
#ifndef FRAMETREE_MATH_POSE_H
#define FRAMETREE_MATH_POSE_H

#include <frametree/math/curve.h>

FTREE_BEGIN_DECLS

typedef struct ftree_pose {
    ftree_vec3 translation;
    ftree_quat rotation;
} ftree_pose;

static inline ftree_pose ftree_pose_make(ftree_vec3 translation, ftree_quat rotation) {
    ftree_pose p = {translation, rotation};
    return p;
}

static inline ftree_pose ftree_pose_identity(void) {
    return ftree_pose_make(ftree_vec3_make(0, 0, 0), ftree_quat_identity());
}

static inline ftree_vec3 ftree_pose_apply(ftree_pose p, ftree_vec3 point) {
    return ftree_vec3_add(ftree_quat_rotate(p.rotation, point), p.translation);
}

static inline ftree_vec3 ftree_pose_apply_inverse(ftree_pose p, ftree_vec3 point) {
    return ftree_quat_rotate(ftree_quat_conjugate(p.rotation),
                             ftree_vec3_sub(point, p.translation));
}

static inline ftree_pose ftree_pose_compose(ftree_pose a, ftree_pose b) {
    return ftree_pose_make(ftree_pose_apply(a, b.translation),
                           ftree_quat_mul(a.rotation, b.rotation));
}

static inline ftree_pose ftree_pose_inverse(ftree_pose p) {
    ftree_quat back = ftree_quat_conjugate(p.rotation);
    return ftree_pose_make(ftree_quat_rotate(back, ftree_vec3_negate(p.translation)), back);
}

/* The origin moves on a straight line, and the rotation on the shortest arc. */
static inline ftree_pose ftree_pose_interpolate(ftree_pose a, ftree_pose b, double t) {
    return ftree_pose_make(ftree_vec3_lerp(a.translation, b.translation, t),
                           ftree_quat_slerp(a.rotation, b.rotation, t));
}

FTREE_END_DECLS

#endif
