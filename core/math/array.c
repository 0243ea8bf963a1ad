#include "core/math/kernel.h"

#include <frametree/math/array.h>
#include <stdint.h>
#include <string.h>

/* How many scattered triples are packed at a time. A multiple of FTREE_KERNEL_BLOCK. */
#define BATCH 64

static ftree_kernel *best_kernel(void) {
    for (int isa = FTREE_ISA_COUNT - 1; isa > FTREE_ISA_PORTABLE; isa--) {
        ftree_kernel *kernel = ftree_kernel_for((ftree_isa)isa);
        if (kernel)
            return kernel;
    }
    return ftree_kernel_portable;
}

static bool prepare(const ftree_affine *a, ftree_vector_kind kind, bool floats,
                    ftree_kernel_job *job) {
    ftree_mat3 linear = ftree_affine_linear(*a);
    if (kind == FTREE_NORMALS && !ftree_affine_normal_matrix(*a, &linear))
        return false;
    job->matrix = kind == FTREE_POINTS ? *a : ftree_affine_make(linear, ftree_vec3_make(0, 0, 0));
    job->normalize = kind == FTREE_NORMALS;
    job->floats = floats;
    return true;
}

static void copy_triples(bool floats, const char *in, size_t in_stride, char *out,
                         size_t out_stride, size_t count) {
    for (size_t i = 0; i < count; i++) {
        /* Constant sizes compile to plain moves. */
        if (floats)
            memcpy(out + i * out_stride, in + i * in_stride, 3 * sizeof(float));
        else
            memcpy(out + i * out_stride, in + i * in_stride, 3 * sizeof(double));
    }
}

static bool is_packed(const void *data, size_t stride, size_t scalar_size) {
    return stride == 3 * scalar_size && (uintptr_t)data % scalar_size == 0;
}

/* What is not packed in whole blocks goes through a buffer to the same kernel, so the result for a
 * point does not depend on its place in the array or on the layout. */
static bool apply(const ftree_affine *a, ftree_vector_kind kind, bool floats, const char *in,
                  size_t in_stride, char *out, size_t out_stride, size_t count) {
    ftree_kernel_job job;
    if (!prepare(a, kind, floats, &job))
        return false;
    ftree_kernel *kernel = best_kernel();
    size_t scalar_size = floats ? sizeof(float) : sizeof(double), size = 3 * scalar_size, done = 0;
    if (is_packed(in, in_stride, scalar_size) && is_packed(out, out_stride, scalar_size)) {
        done = count - count % FTREE_KERNEL_BLOCK;
        kernel(&job, in, out, done);
    }
    for (; done < count; done += BATCH) {
        union {
            float floats[3 * BATCH];
            double doubles[3 * BATCH];
        } batch;
        char *packed = (char *)&batch;
        size_t n = count - done < BATCH ? count - done : BATCH;
        size_t padding = (BATCH - n) % FTREE_KERNEL_BLOCK;
        copy_triples(floats, in + done * in_stride, in_stride, packed, size, n);
        memset(packed + n * size, 0, padding * size);
        kernel(&job, packed, packed, n + padding);
        copy_triples(floats, packed, size, out + done * out_stride, out_stride, n);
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
