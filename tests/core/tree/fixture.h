/* Short ways to make a tree, to fill it and to judge what it says. */
#ifndef TESTS_CORE_TREE_FIXTURE_H
#define TESTS_CORE_TREE_FIXTURE_H

#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <frametree/tree.h>

FTREE_BEGIN_DECLS

#define MILLISECOND INT64_C(1000000)

/* Check records every passing assertion, which is too slow for a property test. */
#define expect(condition, ...) ((condition) ? (void)0 : (void)ck_abort_msg(__VA_ARGS__))

/* The call's last argument must be `&error`. */
#define expect_status(expected, call)                                                              \
    do {                                                                                           \
        ftree_error error;                                                                         \
        ftree_status status_ = (call);                                                             \
        expect(status_ == (expected), "%s, not %s: %s", ftree_status_name(status_),                \
               ftree_status_name(expected), status_ == FTREE_OK ? #call : error.message);          \
    } while (0)
#define expect_ok(call) expect_status(FTREE_OK, call)

ftree_vec3 random_vector(uint64_t *seed, double bound);
ftree_vec3 random_direction(uint64_t *seed);
ftree_pose random_pose(uint64_t *seed);
ftree_transform shifted(double x);

ftree_tree *make_tree(double history);
/* Checks the invariants, and destroys it. */
void finish_tree(ftree_tree *tree);

/* These fail the test if the tree refuses. */
void set_static(ftree_tree *tree, const char *frame, const char *parent, ftree_transform transform);
void publish_at(ftree_tree *tree, const char *frame, const char *parent, ftree_time stamp,
                ftree_transform transform);
void drive_at(ftree_tree *tree, const char *joint, ftree_time stamp, double position);
void reparent_at(ftree_tree *tree, const char *frame, const char *parent, ftree_time stamp);

FTREE_END_DECLS

#endif
