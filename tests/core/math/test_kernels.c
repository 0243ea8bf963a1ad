/* Each vector kernel that this processor can run, against the portable one. */
#include "core/math/kernel.h"
#include "tests/core/math/cases.h"

#include <float.h>
#include <stdio.h>

enum {
    COUNT = 5 * FTREE_KERNEL_BLOCK,
    SCALARS = 3 * COUNT
};

/* One triple in eight is of a kind that normals treat apart. */
static void fill(uint64_t *seed, double doubles[SCALARS], float floats[SCALARS]) {
    static const double odd[] = {0, NAN, 1e-200, 1e200};
    for (int i = 0; i < SCALARS; i += 3) {
        double size = random_below(seed, 8) ? 1 : odd[random_below(seed, 4)];
        for (int c = i; c < i + 3; c++) {
            doubles[c] = size * random_between(seed, -10, 10);
            floats[c] = (float)(size > 1 ? 1e30 : doubles[c]);
        }
    }
}

static void assert_same(double actual, double expected, double tolerance) {
    assert_true(!isnan(actual) == !isnan(expected));
    if (!isnan(expected))
        assert_near(actual, expected, tolerance);
}

static void compare_with_portable(ftree_isa isa, const char *name) {
    ftree_kernel *kernel = ftree_kernel_for(isa);
    if (!kernel) {
        printf("Skipped: this processor has no %s\n", name);
        return;
    }
    uint64_t seed = 1;
    for (int i = 0; i < CASES; i++) {
        ftree_kernel_job job = {any_affine(&seed), i % 2, false};
        if (job.normalize)
            job.matrix = ftree_affine_without_translation(job.matrix);
        double d[SCALARS], expected_d[SCALARS];
        float f[SCALARS], expected_f[SCALARS];
        fill(&seed, d, f);
        ftree_kernel_portable(&job, d, expected_d, COUNT);
        kernel(&job, d, d, COUNT);
        job.floats = true;
        ftree_kernel_portable(&job, f, expected_f, COUNT);
        kernel(&job, f, f, COUNT);
        for (int c = 0; c < SCALARS; c++) {
            const double *triple = &expected_d[c - c % 3];
            double size = 1 + ftree_vec3_length(ftree_vec3_make(triple[0], triple[1], triple[2]));
            assert_same(d[c], expected_d[c], 1e-14 * size);
            assert_same(f[c], expected_f[c], 1e-14 * size + FLT_EPSILON * fabsf(expected_f[c]));
        }
    }
}

START_TEST(avx2_agrees_with_the_portable_kernel) {
    compare_with_portable(FTREE_ISA_AVX2, "AVX2 with FMA");
}
END_TEST

START_TEST(avx512_agrees_with_the_portable_kernel) {
    compare_with_portable(FTREE_ISA_AVX512, "AVX-512");
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {
        avx2_agrees_with_the_portable_kernel,
        avx512_agrees_with_the_portable_kernel,
        NULL,
    };
    return suite_of("kernels", tests);
}
