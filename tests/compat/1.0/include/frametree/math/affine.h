/* Affine transforms: a 3x3 linear part, with the translation as a fourth column. */
#ifndef FRAMETREE_MATH_AFFINE_H
#define FRAMETREE_MATH_AFFINE_H

#include <frametree/math/mat3.h>
#include <frametree/math/pose.h>

FTREE_BEGIN_DECLS

typedef struct ftree_affine {
    double m[3][4];
} ftree_affine;

FTREE_API ftree_affine ftree_affine_identity(void);
FTREE_API ftree_affine ftree_affine_make(ftree_mat3 linear, ftree_vec3 translation);
FTREE_API bool ftree_affine_is_finite(ftree_affine a);

FTREE_API ftree_mat3 ftree_affine_linear(ftree_affine a);
FTREE_API ftree_vec3 ftree_affine_translation(ftree_affine a);
FTREE_API ftree_affine ftree_affine_with_translation(ftree_affine a, ftree_vec3 translation);
FTREE_API ftree_affine ftree_affine_without_translation(ftree_affine a);

FTREE_API ftree_affine ftree_affine_compose(ftree_affine a, ftree_affine b);
FTREE_API double ftree_affine_determinant(ftree_affine a);

/* These fail as ftree_mat3_inverse does. The normal matrix is the inverse transpose. */
FTREE_API bool ftree_affine_inverse(ftree_affine a, ftree_affine *out);
FTREE_API bool ftree_affine_normal_matrix(ftree_affine a, ftree_mat3 *out);

FTREE_API ftree_vec3 ftree_affine_apply_point(ftree_affine a, ftree_vec3 point);
FTREE_API ftree_vec3 ftree_affine_apply_direction(ftree_affine a, ftree_vec3 direction);

/* Gives unit length. False if `a` is singular, or `normal` is zero or not finite. */
FTREE_API bool ftree_affine_apply_normal(ftree_affine a, ftree_vec3 normal, ftree_vec3 *out);

/* Local to parent, and parent to local, for an object whose pose in its parent is `p`. */
FTREE_API ftree_affine ftree_affine_from_pose(ftree_pose p);
FTREE_API ftree_affine ftree_affine_from_inverse_pose(ftree_pose p);

/* The object's position in its parent, from a parent-to-local transform; false if that is singular.
 * From a local-to-parent transform it is ftree_affine_translation. */
FTREE_API bool ftree_affine_inverse_translation(ftree_affine a, ftree_vec3 *out);

/* False unless `a` is finite and its linear part passes ftree_mat3_to_quat. */
FTREE_API bool ftree_affine_to_pose(ftree_affine a, double tolerance, ftree_pose *out);

/* Elementary transforms. An axis or a normal may have any length. Those that return bool fail if it
 * is zero, or if an argument is not finite. */

FTREE_API ftree_affine ftree_affine_translate(ftree_vec3 offset);
FTREE_API ftree_affine ftree_affine_rotate(ftree_axis axis, double angle);
FTREE_API bool ftree_affine_rotate_about(ftree_vec3 axis, double angle, ftree_affine *out);
FTREE_API ftree_affine ftree_affine_scale(ftree_vec3 factors);
FTREE_API bool ftree_affine_scale_along(ftree_vec3 axis, double factor, ftree_affine *out);

/* Adds `s` and `t` times the coordinate `by` to the other two, taken in the order x, y, z. */
FTREE_API ftree_affine ftree_affine_shear(ftree_axis by, double s, double t);

/* Reflects in the plane where the coordinate `axis` equals `offset`. */
FTREE_API ftree_affine ftree_affine_reflect(ftree_axis axis, double offset);

/* The plane lies `offset` from the origin in the direction of `normal`. */
FTREE_API bool ftree_affine_reflect_in(ftree_vec3 normal, double offset, ftree_affine *out);
FTREE_API bool ftree_affine_project_onto(ftree_vec3 normal, double offset, ftree_affine *out);

FTREE_END_DECLS

#endif
