/* A tree, its segment and a mirror's side in one process, so that a test decides when each step of
 * a commit happens. The tree is world > cart > arm > finger, where the finger mimics the arm, and a
 * "cup" that is scaled and changes its parent. Samples have the stamps 0, 10... 90. */
#ifndef TESTS_CLIENT_LIB_SEGMENT_FIXTURE_H
#define TESTS_CLIENT_LIB_SEGMENT_FIXTURE_H

#include "client/lib/mirror/shared_read.h"
#include "proto/shm/slot_write.h"

typedef struct segment_fixture {
    ftree_tree *tree;
    segment_writer segment;
    uint64_t slots[8]; /* by the tree's node_id */
    mirror_side side;
    copy_pool pool;
} segment_fixture;

/* These abort on any failure. */
void fixture_open(segment_fixture *self);
void fixture_close(segment_fixture *self);
/* Gives the cart a sample in the tree and in its slot, and does not commit. */
void fixture_move_cart(segment_fixture *self, double x, ftree_time stamp);

/* Makes one attempt at a lookup in "world". If that is COPY_DONE, `error` has its status. */
copy_outcome fixture_look_up(segment_fixture *self, const char *source,
                             const ftree_lookup_options *options, ftree_result *result,
                             ftree_error *error);

#endif
