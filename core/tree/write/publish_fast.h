/* The fast way, for the usual `publish`: the next rigid sample of frames that stay where they are.
 */
#ifndef CORE_TREE_WRITE_PUBLISH_FAST_H
#define CORE_TREE_WRITE_PUBLISH_FAST_H

#include "core/tree/write/staging.h"

/* After staging_begin. It adds all the samples, or else none and leaves them to publish.c. */
bool publish_fast(ftree_tree *tree, const ftree_sample *samples, size_t count,
                  const ftree_write_options *options, const tree_writer *writer);

#endif
