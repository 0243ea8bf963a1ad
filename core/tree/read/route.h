/* Which links join two frames at the reader's time. */
#ifndef CORE_TREE_READ_ROUTE_H
#define CORE_TREE_READ_ROUTE_H

#include "core/tree/read/link.h"

/* Where a walk towards the root ends: at a root, at a removed parent, or on entering a loop. */
typedef struct route_end {
    node_id id;
    size_t steps;
    bool loops;
} route_end;

route_end route_climb(tree_reader *reader, node_id from);

/* Finds the nearest common ancestor; for a target of NO_NODE, the source's root. */
bool route_find(tree_reader *reader, node_id target, node_id source, node_id *ancestor);

/* Records why two walks towards the root did not meet at a frame, and returns false. */
bool route_fail(tree_reader *reader, route_end target, route_end source);

#endif
