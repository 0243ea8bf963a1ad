/* What holds of a tree's storage between any two calls. A breach fails the test. */
#ifndef TESTS_CORE_TREE_INVARIANTS_H
#define TESTS_CORE_TREE_INVARIANTS_H

#include "core/tree/storage/nodes.h"

void check_invariants(const ftree_tree *tree);
/* Returns the bytes that it holds. */
size_t check_history(const tree_history *history);

#endif
