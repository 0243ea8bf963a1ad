/* The formulas of pose.h and curve.h, with each number of four poses in one register. This file is
 * compiled with multiplications and additions fused. */
#include "core/math/chain.h"

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define LANES static inline __attribute__((always_inline)) AVX2

typedef struct vectors {
    __m256d x, y, z;
} vectors;

typedef struct poses {
    vectors translation, v; /* the rotation is v and w */
    __m256d w;
} poses;

/* Two neighbouring doubles of each pose. */
LANES void load_pair(const ftree_pose *const lanes[4], size_t offset, __m256d *a, __m256d *b) {
#define AT(lane) ((const double *)((const char *)lanes[lane] + offset))
    __m256d even = _mm256_loadu2_m128d(AT(2), AT(0)), odd = _mm256_loadu2_m128d(AT(3), AT(1));
#undef AT
    *a = _mm256_unpacklo_pd(even, odd);
    *b = _mm256_unpackhi_pd(even, odd);
}

LANES poses load(const ftree_pose *const lanes[4]) {
    poses p;
    load_pair(lanes, offsetof(ftree_pose, translation.x), &p.translation.x, &p.translation.y);
    load_pair(lanes, offsetof(ftree_pose, translation.z), &p.translation.z, &p.v.x);
    load_pair(lanes, offsetof(ftree_pose, rotation.x), &p.v.x, &p.v.y);
    load_pair(lanes, offsetof(ftree_pose, rotation.z), &p.v.z, &p.w);
    return p;
}

LANES void store(ftree_pose lanes[4], poses p) {
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        lanes[i] = (ftree_pose){{p.translation.x[i], p.translation.y[i], p.translation.z[i]},
                                {p.v.x[i], p.v.y[i], p.v.z[i], p.w[i]}};
}

LANES vectors add(vectors a, vectors b) {
    return (vectors){a.x + b.x, a.y + b.y, a.z + b.z};
}

LANES vectors subtract(vectors a, vectors b) {
    return (vectors){a.x - b.x, a.y - b.y, a.z - b.z};
}

LANES vectors scale(vectors a, __m256d s) {
    return (vectors){a.x * s, a.y * s, a.z * s};
}

LANES vectors cross(vectors a, vectors b) {
    return (vectors){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

LANES __m256d dot(vectors a, vectors b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

LANES poses compose(poses a, poses b) {
    vectors t = cross(add(a.v, a.v), b.translation);
    return (poses){add(add(add(b.translation, scale(t, a.w)), cross(a.v, t)), a.translation),
                   add(add(cross(a.v, b.v), scale(b.v, a.w)), scale(a.v, b.w)),
                   a.w * b.w - dot(a.v, b.v)};
}

/* As ftree_slerp_weight. */
LANES __m256d weight(__m256d d, __m256d t) {
    __m256d s = t * t;
    __m256d r1 = (s - 1) * (d * (1.0 / 3));
    __m256d r2 = (s - 4) * (d * (1.0 / 10));
    __m256d r3 = (s - 9) * (d * (1.0 / 21));
    __m256d r4 = (s - 16) * (d * (1.0 / 36));
    __m256d r5 = (s - 25) * (d * (1.0 / 55));
    return t + t * r1 * ((1 + r2) + r2 * r3 * ((1 + r4) + r4 * r5));
}

/* False if a lane turns too far for the series. */
LANES bool interpolate(const ftree_chain_factor *factor, poses *out) {
    poses a = load(factor->from), b = load(factor->to);
    const double *f = factor->fraction; /* a wide load would wait for four narrow stores */
    __m256d t = _mm256_setr_pd(f[0], f[1], f[2], f[3]), sign = _mm256_set1_pd(-0.0);
    __m256d cosine = dot(a.v, b.v) + a.w * b.w, d = _mm256_andnot_pd(sign, cosine) - 1;
    __m256d u = weight(d, 1 - t), v = _mm256_xor_pd(weight(d, t), _mm256_and_pd(sign, cosine));
    *out = (poses){add(a.translation, scale(subtract(b.translation, a.translation), t)),
                   add(scale(a.v, u), scale(b.v, v)), a.w * u + b.w * v};
    return _mm256_movemask_pd(_mm256_cmp_pd(d, _mm256_set1_pd(-1.0 / 128), _CMP_GE_OQ)) == 0xf;
}

static AVX2 void chain_avx2(const ftree_chain_factor *factors, size_t count,
                            ftree_pose products[FTREE_CHAIN_LANES]) {
    poses product, factor;
    bool narrow = interpolate(&factors[0], &product);
    for (size_t i = 1; narrow && i < count; i++) {
        narrow = interpolate(&factors[i], &factor);
        product = compose(factor, product);
    }
    if (narrow)
        store(products, product);
    else
        ftree_chain_portable(factors, count, products);
}

ftree_chain_kernel *ftree_chain_best(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? chain_avx2
                                                                           : ftree_chain_portable;
}
#endif
