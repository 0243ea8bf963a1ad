/* Each kernel splits triples into a register of x, one of y and one of z, works in double, and
 * interleaves them again. Only functions with a target attribute hold these instructions, so the
 * library still runs on any x86-64. */
#include "core/math/kernel.h"

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define AVX512 __attribute__((target("avx512f,avx2,fma")))

typedef struct four {
    __m256d x, y, z;
} four;

/* Takes lanes a and b of `low`, then c and d of `high`. */
#define PICK(low, a, b, high, c, d) _mm_shuffle_ps(low, high, _MM_SHUFFLE(d, c, b, a))

/* p[0], p[3], p[6] and p[9]. */
static inline AVX2 __m256d every_third(const float *p) {
    return _mm256_cvtps_pd(PICK(_mm_loadu_ps(p), 0, 3, _mm_loadu_ps(p + 6), 0, 3));
}

static inline AVX2 four load_floats(const float *p) {
    return (four){every_third(p), every_third(p + 1), every_third(p + 2)};
}

static inline AVX2 void store_floats(float *p, four v) {
    __m128 x = _mm256_cvtpd_ps(v.x), y = _mm256_cvtpd_ps(v.y), z = _mm256_cvtpd_ps(v.z);
    __m128 xy = PICK(x, 0, 2, y, 0, 2), yz = PICK(y, 1, 3, z, 1, 3), zx = PICK(z, 0, 2, x, 1, 3);
    _mm_storeu_ps(p, PICK(xy, 0, 2, zx, 0, 2));
    _mm_storeu_ps(p + 4, PICK(yz, 0, 2, xy, 1, 3));
    _mm_storeu_ps(p + 8, PICK(zx, 1, 3, yz, 1, 3));
}

/* Each half of a register holds two triples: x0 y0, z0 x1, y1 z1. */
static inline AVX2 four load_doubles(const double *p) {
    __m256d xy = _mm256_loadu2_m128d(p + 6, p);
    __m256d zx = _mm256_loadu2_m128d(p + 8, p + 2);
    __m256d yz = _mm256_loadu2_m128d(p + 10, p + 4);
    return (four){_mm256_blend_pd(xy, zx, 0xa), _mm256_shuffle_pd(xy, yz, 0x5),
                  _mm256_blend_pd(zx, yz, 0xa)};
}

static inline AVX2 void store_doubles(double *p, four v) {
    _mm256_storeu2_m128d(p + 6, p, _mm256_unpacklo_pd(v.x, v.y));
    _mm256_storeu2_m128d(p + 8, p + 2, _mm256_blend_pd(v.z, v.x, 0xa));
    _mm256_storeu2_m128d(p + 10, p + 4, _mm256_unpackhi_pd(v.y, v.z));
}

static inline AVX2 __m256d row_of_four(const double row[4], four v) {
    __m256d sum = _mm256_fmadd_pd(_mm256_set1_pd(row[0]), v.x, _mm256_set1_pd(row[3]));
    sum = _mm256_fmadd_pd(_mm256_set1_pd(row[1]), v.y, sum);
    return _mm256_fmadd_pd(_mm256_set1_pd(row[2]), v.z, sum);
}

static inline AVX2 four transform_four(const ftree_affine *a, four v) {
    return (four){row_of_four(a->m[0], v), row_of_four(a->m[1], v), row_of_four(a->m[2], v)};
}

/* False if one of the four is zero, tiny, huge or NaN: the portable kernel deals with those. */
static inline AVX2 bool normalize_four(four *v) {
    __m256d squared = v->x * v->x + v->y * v->y + v->z * v->z;
    __m256d above = _mm256_cmp_pd(squared, _mm256_set1_pd(FTREE_SQUARE_MIN), _CMP_GT_OQ);
    __m256d below = _mm256_cmp_pd(squared, _mm256_set1_pd(FTREE_SQUARE_MAX), _CMP_LT_OQ);
    if (_mm256_movemask_pd(_mm256_and_pd(above, below)) != 0xf)
        return false;
    __m256d factor = 1 / _mm256_sqrt_pd(squared);
    *v = (four){v->x * factor, v->y * factor, v->z * factor};
    return true;
}

static AVX2 void normals_avx2(const ftree_kernel_job *job, const void *in, void *out,
                              size_t count) {
    size_t size = 3 * (job->floats ? sizeof(float) : sizeof(double));
    for (size_t i = 0; i < count; i += 4) {
        const void *from = (const char *)in + i * size;
        void *to = (char *)out + i * size;
        four v = transform_four(&job->matrix, job->floats ? load_floats(from) : load_doubles(from));
        if (!normalize_four(&v))
            ftree_kernel_portable(job, from, to, 4);
        else if (job->floats)
            store_floats(to, v);
        else
            store_doubles(to, v);
    }
}

static AVX2 void kernel_avx2(const ftree_kernel_job *job, const void *in, void *out, size_t count) {
    /* A copy cannot alias `out`, so it can stay in registers. */
    ftree_affine a = job->matrix;
    if (job->normalize) {
        normals_avx2(job, in, out, count);
    } else if (job->floats) {
        for (size_t i = 0; i < 3 * count; i += 12)
            store_floats((float *)out + i, transform_four(&a, load_floats((const float *)in + i)));
    } else {
        for (size_t i = 0; i < 3 * count; i += 12)
            store_doubles((double *)out + i,
                          transform_four(&a, load_doubles((const double *)in + i)));
    }
}

/* Eight of the 32 floats in `low` and `high`, as doubles. */
static inline AVX512 __m512d pick_eight(__m512 low, __m512 high, __m512i lanes) {
    return _mm512_cvtps_pd(_mm512_castps512_ps256(_mm512_permutex2var_ps(low, lanes, high)));
}

/* The result is in the lower half. */
static inline AVX512 __m512 row_of_eight(const double row[4], __m512d x, __m512d y, __m512d z) {
    __m512d sum = _mm512_fmadd_pd(_mm512_set1_pd(row[0]), x, _mm512_set1_pd(row[3]));
    sum = _mm512_fmadd_pd(_mm512_set1_pd(row[1]), y, sum);
    sum = _mm512_fmadd_pd(_mm512_set1_pd(row[2]), z, sum);
    return _mm512_castps256_ps512(_mm512_cvtpd_ps(sum));
}

static AVX512 void floats_avx512(ftree_affine a, const float *in, float *out, size_t count) {
    const __m512i xs = _mm512_setr_epi32(0, 3, 6, 9, 12, 15, 18, 21, 0, 0, 0, 0, 0, 0, 0, 0);
    const __m512i ys = _mm512_setr_epi32(1, 4, 7, 10, 13, 16, 19, 22, 0, 0, 0, 0, 0, 0, 0, 0);
    const __m512i zs = _mm512_setr_epi32(2, 5, 8, 11, 14, 17, 20, 23, 0, 0, 0, 0, 0, 0, 0, 0);
    /* On the way out x is in lanes 0 to 7, y in 8 to 15, and z in 16 to 23. */
    const __m512i head = _mm512_setr_epi32(0, 8, 16, 1, 9, 17, 2, 10, 18, 3, 11, 19, 4, 12, 20, 5);
    const __m512i tail = _mm512_setr_epi32(13, 21, 6, 14, 22, 7, 15, 23, 0, 0, 0, 0, 0, 0, 0, 0);
    for (size_t i = 0; i < 3 * count; i += 24) {
        __m512 low = _mm512_loadu_ps(in + i);
        __m512 high = _mm512_castps256_ps512(_mm256_loadu_ps(in + i + 16));
        __m512d x = pick_eight(low, high, xs), y = pick_eight(low, high, ys);
        __m512d z = pick_eight(low, high, zs);
        low = _mm512_shuffle_f32x4(row_of_eight(a.m[0], x, y, z), row_of_eight(a.m[1], x, y, z),
                                   _MM_SHUFFLE(1, 0, 1, 0));
        high = row_of_eight(a.m[2], x, y, z);
        _mm512_storeu_ps(out + i, _mm512_permutex2var_ps(low, head, high));
        _mm256_storeu_ps(out + i + 16,
                         _mm512_castps512_ps256(_mm512_permutex2var_ps(low, tail, high)));
    }
}

/* Only floats need the width: they are converted twice, and bring half the bytes to wait for. */
static void kernel_avx512(const ftree_kernel_job *job, const void *in, void *out, size_t count) {
    if (job->floats && !job->normalize)
        floats_avx512(job->matrix, in, out, count);
    else
        kernel_avx2(job, in, out, count);
}

ftree_kernel *ftree_kernel_for(ftree_isa isa) {
    if (isa == FTREE_ISA_PORTABLE)
        return ftree_kernel_portable;
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return NULL;
    if (isa == FTREE_ISA_AVX2)
        return kernel_avx2;
    return __builtin_cpu_supports("avx512f") ? kernel_avx512 : NULL;
}
#endif
