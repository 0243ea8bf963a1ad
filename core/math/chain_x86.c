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

/* A wide load would wait for the four narrow stores that have just been made. */
LANES __m256d load_amounts(const ftree_chain_factor *factor) {
    const double *amount = factor->amount;
    return _mm256_setr_pd(amount[0], amount[1], amount[2], amount[3]);
}

/* Returns false if a lane is outside the range of its series. */
LANES bool evaluate_factor(const ftree_chain_factor *factor, bool may_turn, poses *out) {
    __m256d t = load_amounts(factor);
    poses a = load(factor->from);
    weights w;
    if (!may_turn || !factor->turning) {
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

LANES poses turn(const ftree_chain_factor *factor, weights w) {
    poses a = load(factor->from);
    return blend(a, load(factor->to), w, a.translation);
}

/* For a robot, where every lane turns. The series are summed in a loop of their own, which is short
 * enough for the processor to overlap several. */
LANES bool multiply_turns(const ftree_chain_factor *factors, size_t count, poses *out) {
    weights turns[FTREE_CHAIN_MAX_FACTORS];
    int valid = 0xf;
    size_t i = 0;
    do {
        turns[i] = turn_weights(load_amounts(&factors[i]));
        valid &= _mm256_movemask_pd(turns[i].valid);
    } while (++i < count);
    poses product = turn(&factors[0], turns[0]);
    for (i = 1; i < count; i++)
        product = compose(turn(&factors[i], turns[i]), product);
    *out = product;
    return valid == 0xf;
}

LANES bool multiply_any(const ftree_chain_factor *factors, size_t count, bool may_turn,
                        poses *out) {
    poses product, factor;
    bool valid = evaluate_factor(&factors[0], may_turn, &product);
    for (size_t i = 1; i < count; i++) {
        valid &= evaluate_factor(&factors[i], may_turn, &factor);
        product = compose(factor, product);
    }
    *out = product;
    return valid;
}

/* Returns false if a lane is outside the range of its series. */
LANES bool multiply_lanes(const ftree_chain_factor *factors, size_t count, poses *out) {
    unsigned some = 0, all = FTREE_CHAIN_ALL_LANES;
#pragma GCC unroll 1
    for (size_t i = 0; i < count; i++) {
        some |= factors[i].turning;
        all &= factors[i].turning;
    }
    if (all == FTREE_CHAIN_ALL_LANES)
        return multiply_turns(factors, count, out);
    return some ? multiply_any(factors, count, true, out)
                : multiply_any(factors, count, false, out);
}

static AVX2 void multiply(const ftree_chain_factor *factors, size_t count, ftree_pose *products) {
    poses p;
    if (multiply_lanes(factors, count, &p))
        store(products, p);
    else
        ftree_chain_portable.multiply(factors, count, products);
}

#define EACH_NUMBER(f, p)                                                                          \
    ((poses){{f((p).translation.x), f((p).translation.y), f((p).translation.z)},                   \
             {f((p).v.x), f((p).v.y), f((p).v.z)},                                                 \
             f((p).w)})
#define NEXT_LANE(v) _mm256_unpackhi_pd(v, v)
#define UPPER_HALF(v) _mm256_permute2f128_pd(v, v, 0x11)

static AVX2 void reduce(const ftree_chain_factor *factors, size_t count, ftree_pose *product) {
    poses p;
    if (!multiply_lanes(factors, count, &p)) {
        ftree_chain_portable.reduce(factors, count, product);
        return;
    }
    p = compose(EACH_NUMBER(NEXT_LANE, p), p);
    p = compose(EACH_NUMBER(UPPER_HALF, p), p);
    *product = (ftree_pose){{p.translation.x[0], p.translation.y[0], p.translation.z[0]},
                            {p.v.x[0], p.v.y[0], p.v.z[0], p.w[0]}};
}

static AVX2 void evaluate(const ftree_chain_factor *factors, size_t count, ftree_pose *out) {
    for (size_t i = 0; i < count; i++, out += FTREE_CHAIN_LANES) {
        poses factor;
        if (evaluate_factor(&factors[i], true, &factor))
            store(out, factor);
        else
            ftree_chain_portable.evaluate(&factors[i], 1, out);
    }
}

/* ---- One pose at a time, with a vector or a quaternion in each register ---- */

#define SHUFFLE(v, x, y, z, w) _mm256_permute4x64_pd(v, _MM_SHUFFLE(w, z, y, x))

typedef struct one_pose {
    __m256d translation, rotation;
} one_pose;

/* A pose is loaded in the pieces in which it was stored, so that no load waits for a store. */
LANES one_pose load_one(const ftree_pose *p) {
    return (one_pose){
        _mm256_set_m128d(_mm_load_sd(&p->translation.z), _mm_loadu_pd(&p->translation.x)),
        _mm256_loadu2_m128d(&p->rotation.z, &p->rotation.x)};
}

LANES void store_one(ftree_pose *out, one_pose p) {
    _mm_storeu_pd(&out->translation.x, _mm256_castpd256_pd128(p.translation));
    _mm_store_sd(&out->translation.z, _mm256_extractf128_pd(p.translation, 1));
    _mm256_storeu_pd(&out->rotation.x, p.rotation);
}

LANES __m256d cross_one(__m256d a, __m256d b) {
    return SHUFFLE(a * SHUFFLE(b, 1, 2, 0, 3) - SHUFFLE(a, 1, 2, 0, 3) * b, 1, 2, 0, 3);
}

LANES __m256d apply_one(one_pose a, __m256d v) {
    __m256d u = a.rotation, t = cross_one(u + u, v);
    return v + t * SHUFFLE(u, 3, 3, 3, 3) + cross_one(u, t) + a.translation;
}

/* These two take one pose from memory, from where its numbers are broadcast at no cost. */
LANES one_pose compose_left(const ftree_pose *left, one_pose right) {
    const ftree_quat *a = &left->rotation;
    __m256d b = right.rotation;
    __m256d by_x = SHUFFLE(b, 3, 2, 1, 0) * _mm256_setr_pd(1, -1, 1, -1);
    __m256d by_y = SHUFFLE(b, 2, 3, 0, 1) * _mm256_setr_pd(1, 1, -1, -1);
    __m256d by_z = SHUFFLE(b, 1, 0, 3, 2) * _mm256_setr_pd(-1, 1, 1, -1);
    return (one_pose){apply_one(load_one(left), right.translation),
                      (a->w * b + a->x * by_x) + (a->y * by_y + a->z * by_z)};
}

LANES one_pose compose_right(one_pose left, const ftree_pose *right) {
    const ftree_quat *b = &right->rotation;
    __m256d a = left.rotation;
    __m256d by_x = SHUFFLE(a, 3, 2, 1, 0) * (b->x * _mm256_setr_pd(1, 1, -1, -1));
    __m256d by_y = SHUFFLE(a, 2, 3, 0, 1) * (b->y * _mm256_setr_pd(-1, 1, 1, -1));
    __m256d by_z = SHUFFLE(a, 1, 0, 3, 2) * (b->z * _mm256_setr_pd(1, -1, 1, -1));
    return (one_pose){apply_one(left, load_one(right).translation),
                      (b->w * a + by_x) + (by_y + by_z)};
}

static AVX2 void compose_each(const ftree_chain_product *products, size_t count) {
    for (const ftree_chain_product *each = products; each < products + count; each++)
        store_one(each->out, compose_left(each->left, load_one(each->right)));
}

static AVX2 void fold(const ftree_pose *const *factors, size_t count, ftree_pose *product) {
    if (count == 1) {
        store_one(product, load_one(factors[0]));
        return;
    }
    one_pose below = load_one(factors[count - 2]);
    for (size_t i = count - 2; i-- > 0;)
        below = compose_right(below, factors[i]);
    store_one(product, compose_left(factors[count - 1], below));
}

const ftree_chain_kernel *ftree_chain_best(void) {
    static const ftree_chain_kernel avx2 = {multiply, reduce, evaluate, compose_each, fold};
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? &avx2
                                                                           : &ftree_chain_portable;
}
#endif
