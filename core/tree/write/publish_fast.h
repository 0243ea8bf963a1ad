/* The fast path of `publish`: one new rigid sample for each frame, under its current parent. */
#ifndef CORE_TREE_WRITE_PUBLISH_FAST_H
#define CORE_TREE_WRITE_PUBLISH_FAST_H

#include "core/tree/write/staging.h"

/* Call it after staging_begin. It adds all the samples and returns true, or adds none. */
bool publish_fast(ftree_tree *tree, const ftree_sample *samples, size_t count,
                  const ftree_write_options *options, const tree_writer *writer);

#endif
