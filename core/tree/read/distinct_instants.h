/* Finds the distinct instants among those of a cloud's points. */
#ifndef CORE_TREE_READ_DISTINCT_INSTANTS_H
#define CORE_TREE_READ_DISTINCT_INSTANTS_H

#include "core/base/array.h"

#include <frametree/types.h>

typedef struct distinct_instants {
    ARRAY(ftree_time) list; /* in the order of their first use */
    uint32_t *index;        /* for each point, the position of its instant in the list */
} distinct_instants;

/* A point with a NaN adds no instant, because drivers give a missing return any stamp. Its index is
 * that of some other instant, or 0 if the list is empty. Returns false when memory has run out.
 * Call distinct_instants_free in both cases. */
bool distinct_instants_find(distinct_instants *found, const ftree_points *points,
                            const ftree_time *times, uint64_t hash_seed);
void distinct_instants_free(distinct_instants *found);

#endif
