/* Computes four products of interpolated poses at once, one in each lane of a vector register. */
#ifndef CORE_MATH_CHAIN_H
#define CORE_MATH_CHAIN_H

#include <frametree/math/pose.h>
#include <stddef.h>

#define FTREE_CHAIN_LANES 4

/* One factor of each product: ftree_pose_interpolate(*from, *to, fraction), for 0 to 1. */
typedef struct ftree_chain_factor {
    const ftree_pose *from[FTREE_CHAIN_LANES], *to[FTREE_CHAIN_LANES];
    double fraction[FTREE_CHAIN_LANES];
} ftree_chain_factor;

/* The first factor is the rightmost, and there is at least one. */
typedef void ftree_chain_kernel(const ftree_chain_factor *factors, size_t count,
                                ftree_pose products[FTREE_CHAIN_LANES]);

ftree_chain_kernel ftree_chain_portable;

/* The fastest that this processor can run. */
ftree_chain_kernel *ftree_chain_best(void);

#endif
