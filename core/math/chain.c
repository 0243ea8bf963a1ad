#include "core/math/chain.h"

static inline ftree_pose lane_of(const ftree_chain_factor *factor, int lane) {
    return ftree_pose_interpolate(*factor->from[lane], *factor->to[lane], factor->fraction[lane]);
}

void ftree_chain_portable(const ftree_chain_factor *factors, size_t count,
                          ftree_pose products[FTREE_CHAIN_LANES]) {
    for (int lane = 0; lane < FTREE_CHAIN_LANES; lane++) {
        ftree_pose product = lane_of(&factors[0], lane);
        for (size_t i = 1; i < count; i++)
            product = ftree_pose_compose(lane_of(&factors[i], lane), product);
        products[lane] = product;
    }
}

#ifndef __x86_64__
ftree_chain_kernel *ftree_chain_best(void) {
    return ftree_chain_portable;
}
#endif
