#include <frametree/math/array.h>

#include <string.h>

static ftree_vec3 load(const char *at, bool single) {
    if (single) {
        float f[3];
        memcpy(f, at, sizeof f);
        return ftree_vec3_make(f[0], f[1], f[2]);
    }
    ftree_vec3 v;
    memcpy(&v, at, sizeof v);
    return v;
}

static void store(char *at, bool single, ftree_vec3 v) {
    float f[3] = {(float)v.x, (float)v.y, (float)v.z};
    if (single)
        memcpy(at, f, sizeof f);
    else
        memcpy(at, &v, sizeof v);
}

static bool apply(const ftree_affine *a, ftree_vector_kind kind, bool single, const char *in,
                  size_t in_stride, char *out, size_t out_stride, size_t count) {
    ftree_mat3 linear = ftree_affine_linear(*a);
    if (kind == FTREE_NORMALS && !ftree_affine_normal_matrix(*a, &linear))
        return false;
    ftree_affine m =
        kind == FTREE_POINTS ? *a : ftree_affine_make(linear, ftree_vec3_make(0, 0, 0));
    for (size_t i = 0; i < count; i++) {
        ftree_vec3 v = ftree_affine_apply_point(m, load(in + i * in_stride, single));
        if (kind == FTREE_NORMALS)
            ftree_vec3_normalize(v, &v);
        store(out + i * out_stride, single, v);
    }
    return true;
}

bool ftree_affine_apply_f64(const ftree_affine *a, ftree_vector_kind kind, const double *in,
                            double *out, size_t count) {
    return ftree_affine_apply_strided_f64(a, kind, in, 3 * sizeof *in, out, 3 * sizeof *out, count);
}

bool ftree_affine_apply_f32(const ftree_affine *a, ftree_vector_kind kind, const float *in,
                            float *out, size_t count) {
    return ftree_affine_apply_strided_f32(a, kind, in, 3 * sizeof *in, out, 3 * sizeof *out, count);
}

bool ftree_affine_apply_strided_f64(const ftree_affine *a, ftree_vector_kind kind, const void *in,
                                    size_t in_stride, void *out, size_t out_stride, size_t count) {
    return apply(a, kind, false, in, in_stride, out, out_stride, count);
}

bool ftree_affine_apply_strided_f32(const ftree_affine *a, ftree_vector_kind kind, const void *in,
                                    size_t in_stride, void *out, size_t out_stride, size_t count) {
    return apply(a, kind, true, in, in_stride, out, out_stride, count);
}
