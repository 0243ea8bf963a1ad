/* The fast path of `lookup_many`, for as many frames as a robot has. It allocates nothing. */
#ifndef CORE_TREE_READ_LOOKUP_MANY_FAST_H
#define CORE_TREE_READ_LOOKUP_MANY_FAST_H

#include "core/tree/read/reader.h"

enum {
    MANY_FAST_MAX = 128
};

typedef struct fast_sources {
    size_t count;
    node_id ids[MANY_FAST_MAX];
} fast_sources;

/* Answers the sources that it can, and leaves the others in the list. */
void lookup_many_fast(tree_reader *reader, node_id target, fast_sources *sources,
                      const ftree_lookup_options *options, ftree_result_fn *on_result,
                      void *context);

#endif
