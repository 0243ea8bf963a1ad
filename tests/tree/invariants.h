/* What holds of a tree's storage between any two calls. A breach fails the test. */
#ifndef TESTS_TREE_INVARIANTS_H
#define TESTS_TREE_INVARIANTS_H

#include "core/tree/nodes.h"

void check_invariants(const ftree_tree *tree);
/* Returns the bytes that it holds. */
size_t check_history(const tree_history *history);

#endif
