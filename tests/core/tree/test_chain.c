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

static void make_joint(uint64_t *seed, ftree_chain_factor *factor, int lane, ftree_pose ends[2],
                       double largest_angle) {
    ftree_vec3 axis;
    ck_assert(ftree_vec3_normalize(any_vector(seed, 1), &axis));
    ends[1] = ends[0];
    ends[1].rotation = ftree_quat_mul(ends[0].rotation, (ftree_quat){axis.x, axis.y, axis.z, 0});
    factor->amount[lane] = random_between(seed, -largest_angle, largest_angle);
    factor->turning |= 1U << lane;
}

static void assert_poses_agree(const ftree_pose *a, const ftree_pose *b, int count) {
    for (int i = 0; i < count; i++) {
        assert_near(ftree_vec3_distance(a[i].translation, b[i].translation), 0, 1e-13);
        assert_near(ftree_quat_angle_between(a[i].rotation, b[i].rotation), 0, 1e-14);
        assert_near(ftree_quat_dot(a[i].rotation, b[i].rotation), 1, 1e-13);
    }
}

/* The turns between the two ends, and the angles of the joints, reach from none to beyond the range
 * of their series. */
START_TEST(the_best_kernel_agrees_with_the_portable_one) {
    if (ftree_chain_best() == &ftree_chain_portable)
        puts("Skipped: this processor has no AVX2 with FMA");
    static const double turns[] = {0, 1e-12, 1e-3, 0.14, 0.16, 2};
    static const double angles[] = {1e-9, 3.2, 100, 9e8, 1e12};
    uint64_t seed = 1;
    for (int round = 0; round < 6000; round++) {
        ftree_pose ends[MOST_FACTORS][FTREE_CHAIN_LANES][2];
        ftree_chain_factor factors[MOST_FACTORS] = {0};
        int count = 1 + random_below(&seed, MOST_FACTORS);
        for (int i = 0; i < count; i++)
            for (int lane = 0; lane < FTREE_CHAIN_LANES; lane++) {
                ftree_quat from = ftree_quat_from_rotation_vector(any_vector(&seed, 3));
                ftree_quat turn =
                    ftree_quat_from_rotation_vector(any_vector(&seed, turns[round % 6]));
                ftree_quat to = ftree_quat_scale(ftree_quat_mul(from, turn), lane % 2 ? 1 : -1);
                factors[i].from[lane] = &ends[i][lane][0];
                factors[i].to[lane] = &ends[i][lane][1];
                factors[i].amount[lane] = fmax(random_between(&seed, -0.1, 1), 0);
                ends[i][lane][0] = (ftree_pose){any_vector(&seed, 1), from};
                ends[i][lane][1] = (ftree_pose){any_vector(&seed, 1), to};
                if (random_below(&seed, 4) < round / 6 % 5)
                    make_joint(&seed, &factors[i], lane, ends[i][lane], angles[round / 30 % 5]);
            }
        ftree_pose best[MOST_FACTORS * FTREE_CHAIN_LANES],
            portable[MOST_FACTORS * FTREE_CHAIN_LANES];
        ftree_chain_best()->multiply(factors, (size_t)count, best);
        ftree_chain_portable.multiply(factors, (size_t)count, portable);
        assert_poses_agree(best, portable, FTREE_CHAIN_LANES);
        ftree_chain_best()->reduce(factors, (size_t)count, best);
        ftree_chain_portable.reduce(factors, (size_t)count, portable);
        assert_poses_agree(best, portable, 1);
        ftree_chain_best()->evaluate(factors, (size_t)count, best);
        ftree_chain_portable.evaluate(factors, (size_t)count, portable);
        assert_poses_agree(best, portable, count * FTREE_CHAIN_LANES);
        ftree_chain_best()->compose(&(ftree_chain_product){&best[0], &best[1], &best[2]}, 1);
        ftree_chain_portable.compose(&(ftree_chain_product){&best[0], &best[1], &portable[2]}, 1);
        assert_poses_agree(&best[2], &portable[2], 1);
        const ftree_pose *in_turn[MOST_FACTORS];
        for (int i = 0; i < count; i++)
            in_turn[i] = &ends[i][0][0];
        ftree_chain_best()->fold(in_turn, (size_t)count, best);
        ftree_chain_portable.fold(in_turn, (size_t)count, portable);
        assert_poses_agree(best, portable, 1);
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
