/* Transforms that scale along their own axes, then rotate, then translate. */
#ifndef FRAMETREE_MATH_TRS_H
#define FRAMETREE_MATH_TRS_H

#include <frametree/math/affine.h>

FTREE_BEGIN_DECLS

typedef struct ftree_trs {
    ftree_vec3 translation;
    ftree_quat rotation;
    ftree_vec3 scale;
} ftree_trs;

FTREE_API ftree_trs ftree_trs_identity(void);
FTREE_API ftree_trs ftree_trs_from_pose(ftree_pose p);
FTREE_API ftree_affine ftree_affine_from_trs(ftree_trs a);

/* False if `a` is not finite or has shear: two columns whose cosine is above `tolerance`. The
 * rotation is the nearest to the columns' directions. A mirror gets one negative scale, on the axis
 * that leaves the smallest rotation. A zero column gets scale 0. */
FTREE_API bool ftree_affine_to_trs(ftree_affine a, double tolerance, ftree_trs *out);

/* Uneven scale after a rotation is shear, which this type cannot hold. These then fail, as
 * ftree_affine_to_trs does: use ftree_affine for such chains. A zero scale has no inverse. */
FTREE_API bool ftree_trs_compose(ftree_trs a, ftree_trs b, double tolerance, ftree_trs *out);
FTREE_API bool ftree_trs_inverse(ftree_trs a, double tolerance, ftree_trs *out);

FTREE_API ftree_vec3 ftree_trs_apply(ftree_trs a, ftree_vec3 point);

/* False if a scale is zero. */
FTREE_API bool ftree_trs_apply_inverse(ftree_trs a, ftree_vec3 point, ftree_vec3 *out);

/* As ftree_pose_interpolate, with the scale linear. */
FTREE_API ftree_trs ftree_trs_interpolate(ftree_trs a, ftree_trs b, double t);

FTREE_END_DECLS

#endif
