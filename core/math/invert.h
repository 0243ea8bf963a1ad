/* The one inversion behind ftree_mat3, ftree_affine and ftree_mat4. */
#ifndef CORE_MATH_INVERT_H
#define CORE_MATH_INVERT_H

#include <stdbool.h>

/* Inverts the top left n by n of `m` in place. On failure `m` holds nothing of use. */
bool ftree_invert(int n, double m[4][4]);

#endif
