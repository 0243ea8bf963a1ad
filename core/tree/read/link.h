/* One frame's parent, and its transform in that parent, at the reader's time. */
#ifndef CORE_TREE_READ_LINK_H
#define CORE_TREE_READ_LINK_H

#include "core/tree/read/reader.h"

/* True if the present static link or an earlier one applies, rather than the samples. */
bool link_is_static_at(const tree_link *link, ftree_time instant);

node_id link_parent_at(const tree_link *link, ftree_time instant);

/* Outside the history this is the current parent, so that a link which is not on the path never
 * causes an error. */
static inline node_id link_parent(const tree_reader *reader, node_id id) {
    const tree_link *link = link_of(reader->tree, id);
    return reader->timed && reader->tree->has_parent_changes && motion_changes_parent(link->motion)
               ? link_parent_at(link, reader->instant)
               : link->parent;
}

static inline bool link_is_stale(const tree_reader *reader, const tree_motion *motion) {
    return reader->max_age &&
           (!motion->has_arrival ||
            (reader->now > motion->refreshed &&
             instant_distance(motion->refreshed, reader->now) > reader->max_age));
}

/* Checks the interval that starts at the sample at `position`, and flags it if it is a gap. */
bool link_check_interval(tree_reader *reader, node_id id, uint32_t position, path_summary *summary);

bool link_evaluate(tree_reader *reader, node_id id, ftree_transform *transform,
                   path_summary *summary);

#endif
