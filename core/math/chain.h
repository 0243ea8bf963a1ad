/* Computes four poses at once, one in each lane of a vector register: the links of a path, or their
 * products. */
#ifndef CORE_MATH_CHAIN_H
#define CORE_MATH_CHAIN_H

#include <frametree/math/pose.h>
#include <stddef.h>

#define FTREE_CHAIN_LANES 4
#define FTREE_CHAIN_ALL_LANES ((1U << FTREE_CHAIN_LANES) - 1)
#define FTREE_CHAIN_MAX_FACTORS 48

/* One pose for each lane. It is ftree_pose_interpolate(*from, *to, amount), for an amount from 0 to
 * 1. In a lane whose bit is set in `turning`, it is a revolute joint at the angle `amount`, whose
 * poses at the angles 0 and pi are `from` and `to`. */
typedef struct ftree_chain_factor {
    const ftree_pose *from[FTREE_CHAIN_LANES], *to[FTREE_CHAIN_LANES];
    double amount[FTREE_CHAIN_LANES];
    unsigned turning;
} ftree_chain_factor;

/* Stands for *out = ftree_pose_compose(*left, *right). */
typedef struct ftree_chain_product {
    const ftree_pose *left, *right;
    ftree_pose *out;
} ftree_chain_product;

/* `count` is at least 1. Except for `evaluate`, it is at most FTREE_CHAIN_MAX_FACTORS. */
typedef void ftree_chain_fn(const ftree_chain_factor *factors, size_t count, ftree_pose *poses);

typedef struct ftree_chain_kernel {
    ftree_chain_fn *multiply; /* gives each lane's product, whose rightmost factor is the first */
    ftree_chain_fn *reduce;   /* gives the product of those products, the first lane's rightmost */
    ftree_chain_fn *evaluate; /* gives every lane of every factor */
    /* Computes the products in order, so each may use those before it. */
    void (*compose)(const ftree_chain_product *products, size_t count);
    /* Multiplies at least one pose, of which the first is the rightmost. The last is applied to the
     * product of the others, because it may be far from the origin and is then rounded only once.
     */
    void (*fold)(const ftree_pose *const *poses, size_t count, ftree_pose *product);
} ftree_chain_kernel;

extern const ftree_chain_kernel ftree_chain_portable;

/* Returns the fastest kernel that this processor can run. */
const ftree_chain_kernel *ftree_chain_best(void);

#endif
