/* The vector kernel for paths, against the portable one. */
#include "core/math/chain.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <stdio.h>

enum {
    MOST_FACTORS = 6
};

static ftree_vec3 any_vector(uint64_t *seed, double size) {
    return (ftree_vec3){random_between(seed, -size, size), random_between(seed, -size, size),
                        random_between(seed, -size, size)};
}

/* The turns between the two ends reach from none to beyond the range of the series. */
START_TEST(the_best_kernel_agrees_with_the_portable_one) {
    if (ftree_chain_best() == ftree_chain_portable)
        puts("Skipped: this processor has no AVX2 with FMA");
    static const double turns[] = {0, 1e-12, 1e-3, 0.14, 0.16, 2};
    uint64_t seed = 1;
    for (int round = 0; round < 6000; round++) {
        ftree_pose ends[MOST_FACTORS][FTREE_CHAIN_LANES][2];
        ftree_chain_factor factors[MOST_FACTORS];
        int count = 1 + random_below(&seed, MOST_FACTORS);
        for (int i = 0; i < count; i++)
            for (int lane = 0; lane < FTREE_CHAIN_LANES; lane++) {
                ftree_quat from = ftree_quat_from_rotation_vector(any_vector(&seed, 3));
                ftree_quat turn =
                    ftree_quat_from_rotation_vector(any_vector(&seed, turns[round % 6]));
                ftree_quat to = ftree_quat_scale(ftree_quat_mul(from, turn), lane % 2 ? 1 : -1);
                factors[i].from[lane] = &ends[i][lane][0];
                factors[i].to[lane] = &ends[i][lane][1];
                factors[i].fraction[lane] = fmax(random_between(&seed, -0.1, 1), 0);
                ends[i][lane][0] = (ftree_pose){any_vector(&seed, 1), from};
                ends[i][lane][1] = (ftree_pose){any_vector(&seed, 1), to};
            }
        ftree_pose best[FTREE_CHAIN_LANES], portable[FTREE_CHAIN_LANES];
        ftree_chain_best()(factors, (size_t)count, best);
        ftree_chain_portable(factors, (size_t)count, portable);
        for (int lane = 0; lane < FTREE_CHAIN_LANES; lane++) {
            const ftree_pose *a = &best[lane], *b = &portable[lane];
            assert_near(ftree_vec3_distance(a->translation, b->translation), 0, 1e-13);
            assert_near(ftree_quat_angle_between(a->rotation, b->rotation), 0, 1e-14);
            assert_near(ftree_quat_dot(a->rotation, b->rotation), 1, 1e-13);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("chain");
    TCase *tests = tcase_create("chain");
    tcase_add_test(tests, the_best_kernel_agrees_with_the_portable_one);
    suite_add_tcase(suite, tests);
    return suite;
}
