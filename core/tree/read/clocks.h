/* Finds the trees whose live links run on different clocks. */
#ifndef CORE_TREE_READ_CLOCKS_H
#define CORE_TREE_READ_CLOCKS_H

#include "core/tree/storage/nodes.h"

/* The live links of one tree that have the earliest and the latest stamp. */
typedef struct clock_range {
    node_id earliest, latest;
} clock_range;

/* It is filled at its first use, and is valid until the tree changes. Start it from zero. */
typedef struct clock_survey {
    bool done;
    ARRAY(clock_range) ranges;
    hash_index range_by_node;
} clock_survey;

/* True if the link moves by samples, and they have stopped coming. */
bool link_is_silent(const tree_link *link, ftree_time now);

/* Returns a live link of the same tree whose newest stamp is over an hour from this link's, or
 * NO_NODE. It also returns NO_NODE when memory has run out. */
node_id clocks_find_other(clock_survey *survey, const ftree_tree *tree, node_id id, ftree_time now);
void clocks_free(clock_survey *survey);

#endif
