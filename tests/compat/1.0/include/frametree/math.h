/* 3D math on small structs of doubles: no heap, no I/O, no state, and no dependency but libm.
 *
 * These conventions hold in every header under math/. Others exist only in math/convert.h.
 *
 *   - Axes are right-handed, angles are radians, and vectors are columns: m[row][column].
 *   - Quaternions are Hamilton's, stored x, y, z, w. One that stands for a rotation must be of
 *     unit length, and q and -q are the same rotation.
 *   - A transform maps a frame's coordinates to its parent's. The product of a and b applies b
 *     first, for every type: a_from_c = compose(a_from_b, b_from_c).
 *   - What can fail returns false and leaves its last argument, `out`, as it was. Everything else
 *     lets NaN through. Nothing asserts.
 */
#ifndef FRAMETREE_MATH_H
#define FRAMETREE_MATH_H

#include <frametree/math/affine.h>
#include <frametree/math/angle.h>
#include <frametree/math/array.h>
#include <frametree/math/convert.h>
#include <frametree/math/curve.h>
#include <frametree/math/euler.h>
#include <frametree/math/mat3.h>
#include <frametree/math/mat4.h>
#include <frametree/math/pose.h>
#include <frametree/math/quat.h>
#include <frametree/math/trs.h>
#include <frametree/math/vec3.h>
#include <frametree/math/vec4.h>

#endif
