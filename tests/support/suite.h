/* What every Check program shares. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>
#include <math.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each test program defines this; check_main.c runs it. */
Suite *test_suite(void);

#ifdef __cplusplus
}
#endif

/* Fails on NaN too. Check records every passing assertion, so only a failure calls it. */
#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        double actual_ = (actual), expected_ = (expected);                                         \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                                           \
            ck_abort_msg("%s is %.17g, not %.17g", #actual, actual_, expected_);                   \
    } while (0)

#endif
