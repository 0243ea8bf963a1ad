#include "core/tree/read/deskew_apply.h"

#include "core/base/tolerance.h"

/* Points are taken this many at a time, so that each step finds them in the cache. */
enum {
    BATCH = 256
};

static inline void apply_one(const ftree_affine *matrix, ftree_vec3 point, double *out) {
    const double(*m)[4] = matrix->m;
    double x = m[0][0] * point.x + m[0][1] * point.y + m[0][2] * point.z + m[0][3];
    double y = m[1][0] * point.x + m[1][1] * point.y + m[1][2] * point.z + m[1][3];
    double z = m[2][0] * point.x + m[2][1] * point.y + m[2][2] * point.z + m[2][3];
    out[0] = x;
    out[1] = y;
    out[2] = z;
}

static void apply_batch(const ftree_affine *matrices, const uint32_t *index,
                        const ftree_points *points, size_t first, size_t count, double *out) {
    if (points->dtype == FTREE_F64) {
        const double *in = (const double *)points->in + 3 * first;
        for (size_t i = 0; i < count; i++, in += 3)
            apply_one(&matrices[index[first + i]], (ftree_vec3){in[0], in[1], in[2]}, out + 3 * i);
    } else {
        const float *in = (const float *)points->in + 3 * first;
        for (size_t i = 0; i < count; i++, in += 3)
            apply_one(&matrices[index[first + i]], (ftree_vec3){in[0], in[1], in[2]}, out + 3 * i);
    }
    if (points->kind == FTREE_NORMALS) {
        ftree_affine identity = ftree_affine_identity();
        ftree_affine_apply_f64(&identity, FTREE_NORMALS, out, out, count);
    }
}

/* Returns true if a result is imprecise. */
static bool round_to_floats(const double *values, size_t count, float *out) {
    int imprecise = 0;
    for (size_t i = 0; i < count; i++) {
        out[i] = (float)values[i];
        imprecise |= -(fabsf(out[i]) >= IMPRECISE_FLOAT);
    }
    return imprecise;
}

bool deskew_apply(const ftree_affine *matrices, const uint32_t *index, const ftree_points *points,
                  bool write) {
    double doubles[3 * BATCH] = {0};
    float floats[3 * BATCH];
    bool imprecise = false, to_floats = points->dtype == FTREE_F32;
    for (size_t first = 0; first < points->count; first += BATCH) {
        size_t count = points->count - first < BATCH ? points->count - first : BATCH;
        apply_batch(matrices, index, points, first, count,
                    write && !to_floats ? (double *)points->out + 3 * first : doubles);
        if (to_floats)
            imprecise |= round_to_floats(doubles, 3 * count,
                                         write ? (float *)points->out + 3 * first : floats);
    }
    return imprecise;
}
