/* The inner loops of array.c, one for each set of instructions. */
#ifndef CORE_MATH_KERNEL_H
#define CORE_MATH_KERNEL_H

#include <frametree/math/affine.h>
#include <stddef.h>

/* A kernel takes packed triples, in a multiple of this count. */
#define FTREE_KERNEL_BLOCK 8

/* A sum of squares between these has kept all its digits. */
#define FTREE_SQUARE_MIN 1e-280
#define FTREE_SQUARE_MAX 1e280

typedef struct ftree_kernel_job {
    ftree_affine matrix;
    bool normalize;
    bool floats; /* or else doubles */
} ftree_kernel_job;

typedef void ftree_kernel(const ftree_kernel_job *job, const void *in, void *out, size_t count);

typedef enum ftree_isa {
    FTREE_ISA_PORTABLE,
    FTREE_ISA_AVX2,
    FTREE_ISA_AVX512,
    FTREE_ISA_COUNT
} ftree_isa;

/* NULL if this processor cannot run it. */
ftree_kernel *ftree_kernel_for(ftree_isa isa);

/* This one takes any count. */
ftree_kernel ftree_kernel_portable;

#endif
