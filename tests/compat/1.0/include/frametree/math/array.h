/* Transforms many x, y, z triples in one call.
 *
 * Arithmetic is in double for floats too, so a float result is rounded once, however large the
 * translation. A NaN in a triple makes that triple NaN and touches no other. `out` may be `in`,
 * with the same stride; otherwise the two must not overlap. Vector instructions are chosen at run
 * time, so the last bit of a result can differ between processors.
 *
 * Each function fails, writing nothing, only for normals under a singular matrix. */
#ifndef FRAMETREE_MATH_ARRAY_H
#define FRAMETREE_MATH_ARRAY_H

#include <frametree/math/affine.h>
#include <stddef.h>

FTREE_BEGIN_DECLS

typedef enum ftree_vector_kind {
    FTREE_POINTS,
    FTREE_DIRECTIONS, /* not translated */
    FTREE_NORMALS     /* by the inverse transpose, to unit length; zero stays zero */
} ftree_vector_kind;

/* `count` triples, packed. */
FTREE_API bool ftree_affine_apply_f64(const ftree_affine *a, ftree_vector_kind kind,
                                      const double *in, double *out, size_t count);
FTREE_API bool ftree_affine_apply_f32(const ftree_affine *a, ftree_vector_kind kind,
                                      const float *in, float *out, size_t count);

/* A triple every `stride` bytes, at any alignment. The bytes between are left alone. */
FTREE_API bool ftree_affine_apply_strided_f64(const ftree_affine *a, ftree_vector_kind kind,
                                              const void *in, size_t in_stride, void *out,
                                              size_t out_stride, size_t count);
FTREE_API bool ftree_affine_apply_strided_f32(const ftree_affine *a, ftree_vector_kind kind,
                                              const void *in, size_t in_stride, void *out,
                                              size_t out_stride, size_t count);

FTREE_END_DECLS

#endif
