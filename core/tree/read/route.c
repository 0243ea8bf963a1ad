/* Nodes do not store their depth, because a change of parent would alter it for a whole subtree,
 * and it may depend on the instant. Brent's cycle detection needs neither depths nor memory: a
 * cursor sets a checkpoint after 1, 2, 4... steps, and returns to it only on a loop. Two cursors
 * that advance in turn find each other's checkpoints, in time linear in the length of the path,
 * however deep in the tree it lies. */
#include "core/tree/read/route.h"

typedef struct cursor {
    node_id at, checkpoint;
    size_t steps, checkpoint_steps;
} cursor;

static cursor cursor_start(node_id id) {
    return (cursor){id, id, 0, 0};
}

static inline bool cursor_step(const tree_reader *reader, cursor *self) {
    node_id parent = link_parent(reader, self->at);
    if (parent == NO_NODE)
        return false;
    self->at = parent;
    self->steps++;
    return true;
}

static void cursor_set_checkpoint(cursor *self) {
    self->checkpoint = self->at;
    self->checkpoint_steps = self->steps;
}

/* Returns where the walks from `a` and `b` join, given their distances to a node that both
 * reach. */
static route_end join(const tree_reader *reader, node_id a, size_t a_steps, node_id b,
                      size_t b_steps) {
    for (; a_steps > b_steps; a_steps--)
        a = link_parent(reader, a);
    for (; b_steps > a_steps; b_steps--)
        b = link_parent(reader, b);
    size_t steps = 0;
    for (; a != b; steps++) {
        a = link_parent(reader, a);
        b = link_parent(reader, b);
    }
    return (route_end){a, steps, false};
}

route_end route_climb(tree_reader *reader, node_id from) {
    cursor self = cursor_start(from);
    while (cursor_step(reader, &self)) {
        if (self.at == self.checkpoint) {
            route_end entry = join(reader, from, self.steps - self.checkpoint_steps, from, 0);
            entry.loops = true;
            reader->links += self.steps;
            return entry;
        }
        if (self.steps > 2 * self.checkpoint_steps)
            cursor_set_checkpoint(&self);
    }
    reader->links += self.steps / 8; /* a step costs much less than a link */
    return (route_end){self.at, self.steps, false};
}

bool route_fail(tree_reader *reader, route_end target, route_end source) {
    if (!is_frame(reader->tree, source.id))
        return reader_fail(reader, FTREE_UNKNOWN_FRAME, source.id);
    if (!is_frame(reader->tree, target.id))
        return reader_fail(reader, FTREE_UNKNOWN_FRAME, target.id);
    if (source.loops || target.loops)
        return reader_fail(reader, FTREE_CYCLE, source.loops ? source.id : target.id);
    reader_fail(reader, FTREE_DISCONNECTED, source.id);
    reader->fault.other = target.id;
    return false;
}

/* Climbs for up to `window` steps, and stops early at the root or at `goal`. */
static inline bool cursor_reaches(const tree_reader *reader, cursor *self, node_id goal,
                                  size_t window) {
    while (self->at != goal && window-- > 0 && cursor_step(reader, self)) {
    }
    return self->at == goal;
}

/* For a tree without loops. Returns NO_NODE if the frames are in different trees. */
static node_id find_common_ancestor(const tree_reader *reader, node_id target, node_id source) {
    cursor a = cursor_start(target), b = cursor_start(source);
    /* Most targets are an ancestor of the source and not far off, so the first window is wide. */
    for (size_t window = 16;; window *= 2) {
        if (cursor_reaches(reader, &b, a.checkpoint, window))
            return a.checkpoint == target
                       ? target
                       : join(reader, target, a.checkpoint_steps, source, b.steps).id;
        if (cursor_reaches(reader, &a, b.checkpoint, window))
            return join(reader, target, a.steps, source, b.checkpoint_steps).id;
        if (a.at == a.checkpoint && b.at == b.checkpoint)
            return NO_NODE;
        cursor_set_checkpoint(&a);
        cursor_set_checkpoint(&b);
    }
}

bool route_find(tree_reader *reader, node_id target, node_id source, node_id *ancestor) {
    bool past_may_differ = reader->timed && reader->tree->has_parent_changes;
    if (target != NO_NODE && !past_may_differ &&
        (*ancestor = find_common_ancestor(reader, target, source)) != NO_NODE)
        return true;

    route_end source_end = route_climb(reader, source);
    if (target == NO_NODE) {
        *ancestor = source_end.id;
        return (is_frame(reader->tree, *ancestor) && !source_end.loops) ||
               route_fail(reader, source_end, source_end);
    }
    /* A loop that both enter at one frame is above their ancestor, and does not count. */
    route_end target_end = route_climb(reader, target);
    if (target_end.id != source_end.id)
        return route_fail(reader, target_end, source_end);
    *ancestor = join(reader, target, target_end.steps, source, source_end.steps).id;
    return is_frame(reader->tree, *ancestor) || route_fail(reader, target_end, source_end);
}
