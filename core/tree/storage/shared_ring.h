/* Lets joints that are sent together keep their stamps once. Their histories then point into one
 * ring, whose rows hold a stamp and a position for each joint, so one search serves them all.
 *
 * Only appending to all of its users at once keeps a ring shared. Any other change first moves that
 * history to a ring of its own, and it is shared again when its stamps next match the others'. So
 * the users of a ring always have the same stamps and the same freshness. */
#ifndef CORE_TREE_STORAGE_SHARED_RING_H
#define CORE_TREE_STORAGE_SHARED_RING_H

#include "core/tree/storage/history.h"

enum {
    MAX_SHARING = 128
};

/* Prepares the histories of one call for a new sample each: it shares those that have the same
 * stamps, and makes room. It returns false if that would take more than `budget` bytes, or memory
 * has run out. The samples stay as they are either way. */
bool shared_ring_prepare(tree_history *const *histories, size_t count, ftree_time horizon,
                         size_t budget);

/* Appends one position to each of the histories that were prepared. */
void shared_ring_append(tree_history *const *histories, const double *positions, size_t count,
                        ftree_time stamp, ftree_time horizon);

#endif
