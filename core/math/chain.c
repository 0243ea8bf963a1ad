#include "core/math/chain.h"

#include <math.h>

static inline ftree_pose lane_of(const ftree_chain_factor *factor, int lane) {
    const ftree_pose *from = factor->from[lane], *to = factor->to[lane];
    double amount = factor->amount[lane];
    if (!(factor->turning >> lane & 1))
        return ftree_pose_interpolate(*from, *to, amount);
    ftree_quat a = from->rotation, b = to->rotation;
    double u = cos(amount / 2), v = sin(amount / 2);
    return (ftree_pose){
        from->translation,
        {u * a.x + v * b.x, u * a.y + v * b.y, u * a.z + v * b.z, u * a.w + v * b.w}};
}

static void multiply(const ftree_chain_factor *factors, size_t count, ftree_pose *products) {
    for (int lane = 0; lane < FTREE_CHAIN_LANES; lane++) {
        ftree_pose product = lane_of(&factors[0], lane);
        for (size_t i = 1; i < count; i++)
            product = ftree_pose_compose(lane_of(&factors[i], lane), product);
        products[lane] = product;
    }
}

static void reduce(const ftree_chain_factor *factors, size_t count, ftree_pose *product) {
    ftree_pose parts[FTREE_CHAIN_LANES];
    multiply(factors, count, parts);
    *product = ftree_pose_compose(ftree_pose_compose(parts[3], parts[2]),
                                  ftree_pose_compose(parts[1], parts[0]));
}

static void evaluate(const ftree_chain_factor *factors, size_t count, ftree_pose *poses) {
    for (size_t i = 0; i < count; i++)
        for (int lane = 0; lane < FTREE_CHAIN_LANES; lane++)
            *poses++ = lane_of(&factors[i], lane);
}

static void compose(const ftree_chain_product *products, size_t count) {
    for (size_t i = 0; i < count; i++)
        *products[i].out = ftree_pose_compose(*products[i].left, *products[i].right);
}

/* It goes from the left, so that each step waits only for the previous rotation. */
static void fold(const ftree_pose *const *poses, size_t count, ftree_pose *product) {
    if (count == 1) {
        *product = *poses[0];
        return;
    }
    ftree_pose below = *poses[count - 2];
    for (size_t i = count - 2; i-- > 0;)
        below = ftree_pose_compose(below, *poses[i]);
    *product = ftree_pose_compose(*poses[count - 1], below);
}

const ftree_chain_kernel ftree_chain_portable = {multiply, reduce, evaluate, compose, fold};

#ifndef __x86_64__
const ftree_chain_kernel *ftree_chain_best(void) {
    return &ftree_chain_portable;
}
#endif
