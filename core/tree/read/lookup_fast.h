/* The fast path of `lookup`, which spreads the links of one path over the lanes of a vector. */
#ifndef CORE_TREE_READ_LOOKUP_FAST_H
#define CORE_TREE_READ_LOOKUP_FAST_H

#include "core/tree/read/path.h"

/* Gives the answer as a pose, or returns false to decline. */
bool lookup_fast(tree_reader *reader, path_ends ends, ftree_when when, ftree_result *result);

#endif
