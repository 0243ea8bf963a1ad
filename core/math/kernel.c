#include "core/math/kernel.h"

static inline ftree_vec3 transform(const ftree_affine *a, ftree_vec3 v) {
    return ftree_vec3_make(a->m[0][0] * v.x + a->m[0][1] * v.y + a->m[0][2] * v.z + a->m[0][3],
                           a->m[1][0] * v.x + a->m[1][1] * v.y + a->m[1][2] * v.z + a->m[1][3],
                           a->m[2][0] * v.x + a->m[2][1] * v.y + a->m[2][2] * v.z + a->m[2][3]);
}

static ftree_vec3 transform_to_unit(const ftree_affine *a, ftree_vec3 v) {
    ftree_vec3 result = transform(a, v);
    double squared = ftree_vec3_dot(result, result);
    if (squared > FTREE_SQUARE_MIN && squared < FTREE_SQUARE_MAX)
        return ftree_vec3_scale(result, 1 / sqrt(squared));
    if (v.x == 0 && v.y == 0 && v.z == 0)
        return v;
    if (ftree_vec3_normalize(v, &v) && ftree_vec3_normalize(transform(a, v), &result))
        return result;
    return ftree_vec3_make(NAN, NAN, NAN);
}

static void run_floats(ftree_affine a, bool normalize, const float *in, float *out, size_t count) {
    for (; count > 0; count--, in += 3, out += 3) {
        ftree_vec3 v = {in[0], in[1], in[2]};
        v = normalize ? transform_to_unit(&a, v) : transform(&a, v);
        out[0] = (float)v.x;
        out[1] = (float)v.y;
        out[2] = (float)v.z;
    }
}

static void run_doubles(ftree_affine a, bool normalize, const double *in, double *out,
                        size_t count) {
    for (; count > 0; count--, in += 3, out += 3) {
        ftree_vec3 v = {in[0], in[1], in[2]};
        v = normalize ? transform_to_unit(&a, v) : transform(&a, v);
        out[0] = v.x;
        out[1] = v.y;
        out[2] = v.z;
    }
}

void ftree_kernel_portable(const ftree_kernel_job *job, const void *in, void *out, size_t count) {
    if (job->floats)
        run_floats(job->matrix, job->normalize, in, out, count);
    else
        run_doubles(job->matrix, job->normalize, in, out, count);
}

#ifndef __x86_64__
ftree_kernel *ftree_kernel_for(ftree_isa isa) {
    return isa == FTREE_ISA_PORTABLE ? ftree_kernel_portable : NULL;
}
#endif
