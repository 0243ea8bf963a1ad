/* Computes four poses at once, one in each lane of a vector register: the links of a path, or their
 * products. */
#ifndef CORE_MATH_CHAIN_H
#define CORE_MATH_CHAIN_H

#include <frametree/math/pose.h>
#include <stddef.h>

#define FTREE_CHAIN_LANES 4

/* One pose for each lane. It is ftree_pose_interpolate(*from, *to, amount), for an amount from 0 to
 * 1. In a lane whose bit is set in `turning`, it is a revolute joint at the angle `amount`, whose
 * poses at the angles 0 and pi are `from` and `to`. */
typedef struct ftree_chain_factor {
    const ftree_pose *from[FTREE_CHAIN_LANES], *to[FTREE_CHAIN_LANES];
    double amount[FTREE_CHAIN_LANES];
    unsigned turning;
} ftree_chain_factor;

/* `count` is at least 1. */
typedef void ftree_chain_fn(const ftree_chain_factor *factors, size_t count, ftree_pose *poses);

typedef struct ftree_chain_kernel {
    ftree_chain_fn *multiply; /* gives each lane's product, whose rightmost factor is the first */
    ftree_chain_fn *evaluate; /* gives every lane of every factor */
} ftree_chain_kernel;

extern const ftree_chain_kernel ftree_chain_portable;

/* Returns the fastest kernel that this processor can run. */
const ftree_chain_kernel *ftree_chain_best(void);

#endif
