/* The formulas of pose.h and curve.h, with each number of four poses in one register. This file is
 * compiled with multiplications and additions fused. */
#include "core/math/chain.h"

#ifdef __x86_64__
#include <frametree/math/angle.h>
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

LANES void store_pair(ftree_pose lanes[4], size_t offset, __m256d a, __m256d b) {
#define AT(lane) ((double *)((char *)&lanes[lane] + offset))
    _mm256_storeu2_m128d(AT(2), AT(0), _mm256_unpacklo_pd(a, b));
    _mm256_storeu2_m128d(AT(3), AT(1), _mm256_unpackhi_pd(a, b));
#undef AT
}

LANES void store(ftree_pose lanes[4], poses p) {
    store_pair(lanes, offsetof(ftree_pose, translation.x), p.translation.x, p.translation.y);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        lanes[i].translation.z = p.translation.z[i];
    store_pair(lanes, offsetof(ftree_pose, rotation.x), p.v.x, p.v.y);
    store_pair(lanes, offsetof(ftree_pose, rotation.z), p.v.z, p.w);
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

/* The weights of two rotations in their blend. */
typedef struct weights {
    __m256d from, to;
    __m256d valid; /* all bits are set in a lane that is within the range of the series */
} weights;

LANES weights slerp_weights(poses a, poses b, __m256d t) {
    __m256d sign = _mm256_set1_pd(-0.0);
    __m256d cosine = dot(a.v, b.v) + a.w * b.w, d = _mm256_andnot_pd(sign, cosine) - 1;
    return (weights){weight(d, 1 - t), _mm256_xor_pd(weight(d, t), _mm256_and_pd(sign, cosine)),
                     _mm256_cmp_pd(d, _mm256_set1_pd(-1.0 / 128), _CMP_GE_OQ)};
}

/* Sums c[i] * s^i for ten terms, in pairs so that the products do not wait for each other. */
LANES __m256d polynomial(const double c[10], __m256d s) {
    __m256d s2 = s * s, s4 = s2 * s2;
    __m256d low = (c[0] + c[1] * s) + (c[2] + c[3] * s) * s2;
    __m256d middle = (c[4] + c[5] * s) + (c[6] + c[7] * s) * s2;
    return low + (middle + (c[8] + c[9] * s) * s4) * s4;
}

/* The cosine and the sine of half the angle. That half is reduced by multiples of pi to at most
 * pi/2, where the Taylor series below are good to 2e-17. */
LANES weights turn_weights(__m256d angle) {
    static const double sine[] = {-1.0 / 6,
                                  1.0 / 120,
                                  -1.0 / 5040,
                                  1.0 / 362880,
                                  -1.0 / 39916800,
                                  1.0 / 6227020800,
                                  -1.0 / 1307674368000,
                                  1.0 / 355687428096000,
                                  -1.0 / 121645100408832000.0,
                                  1.0 / 51090942171709440000.0};
    static const double cosine[] = {-1.0 / 2,
                                    1.0 / 24,
                                    -1.0 / 720,
                                    1.0 / 40320,
                                    -1.0 / 3628800,
                                    1.0 / 479001600,
                                    -1.0 / 87178291200,
                                    1.0 / 20922789888000,
                                    -1.0 / 6402373705728000,
                                    1.0 / 2432902008176640000.0};
    const double pi_remainder = 1.2246467991473532e-16; /* what the double FTREE_PI lacks */
    const double rounder = 0x1.8p52; /* adding it leaves the nearest integer in the low bits */
    __m256d x = angle * 0.5, rounded = x * (1 / FTREE_PI) + rounder, turns = rounded - rounder;
    __m256d r = _mm256_fnmadd_pd(turns, _mm256_set1_pd(FTREE_PI), x) - turns * pi_remainder;
    __m256d s = r * r,
            odd = _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_castpd_si256(rounded), 63));
    __m256d size = _mm256_andnot_pd(_mm256_set1_pd(-0.0), angle);
    return (weights){_mm256_xor_pd(1 + s * polynomial(cosine, s), odd),
                     _mm256_xor_pd(r + r * s * polynomial(sine, s), odd),
                     _mm256_cmp_pd(size, _mm256_set1_pd(1e9), _CMP_LE_OQ)};
}

LANES __m256d lane_mask(unsigned bits) {
    __m256i each = _mm256_setr_epi64x(1, 2, 4, 8);
    return _mm256_castsi256_pd(
        _mm256_cmpeq_epi64(_mm256_and_si256(_mm256_set1_epi64x(bits), each), each));
}

LANES poses blend(poses a, poses b, weights w, vectors translation) {
    return (poses){translation, add(scale(a.v, w.from), scale(b.v, w.to)),
                   a.w * w.from + b.w * w.to};
}

LANES vectors lerp(vectors a, vectors b, __m256d t) {
    return add(a, scale(subtract(b, a), t));
}

/* Returns false if a lane is outside the range of its series. */
LANES bool evaluate_factor(const ftree_chain_factor *factor, poses *out) {
    const double *f = factor->amount; /* a wide load would wait for four narrow stores */
    __m256d t = _mm256_setr_pd(f[0], f[1], f[2], f[3]);
    poses a = load(factor->from);
    weights w;
    if (!factor->turning) {
        poses b = load(factor->to);
        w = slerp_weights(a, b, t);
        *out = blend(a, b, w, lerp(a.translation, b.translation, t));
        return _mm256_movemask_pd(w.valid) == 0xf;
    }
    __m256d turning = lane_mask(factor->turning);
    w = turn_weights(_mm256_and_pd(turning, t));
    t = _mm256_andnot_pd(turning, t);
    if (_mm256_testz_si256(_mm256_castpd_si256(t), _mm256_castpd_si256(t))) {
        *out = blend(a, load(factor->to), w, a.translation);
        return _mm256_movemask_pd(w.valid) == 0xf;
    }
    poses b = load(factor->to);
    weights other = slerp_weights(a, b, t);
    w = (weights){_mm256_blendv_pd(other.from, w.from, turning),
                  _mm256_blendv_pd(other.to, w.to, turning),
                  _mm256_blendv_pd(other.valid, w.valid, turning)};
    *out = blend(a, b, w, lerp(a.translation, b.translation, t));
    return _mm256_movemask_pd(w.valid) == 0xf;
}

static AVX2 void multiply(const ftree_chain_factor *factors, size_t count, ftree_pose *products) {
    poses product, factor;
    bool valid = evaluate_factor(&factors[0], &product);
    for (size_t i = 1; valid && i < count; i++) {
        valid = evaluate_factor(&factors[i], &factor);
        product = compose(factor, product);
    }
    if (valid)
        store(products, product);
    else
        ftree_chain_portable.multiply(factors, count, products);
}

static AVX2 void evaluate(const ftree_chain_factor *factors, size_t count, ftree_pose *out) {
    for (size_t i = 0; i < count; i++, out += FTREE_CHAIN_LANES) {
        poses factor;
        if (evaluate_factor(&factors[i], &factor))
            store(out, factor);
        else
            ftree_chain_portable.evaluate(&factors[i], 1, out);
    }
}

const ftree_chain_kernel *ftree_chain_best(void) {
    static const ftree_chain_kernel avx2 = {multiply, evaluate};
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &avx2
                                                                           : &ftree_chain_portable;
}
#endif
