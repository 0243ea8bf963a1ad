/* Nodes do not know their depth, which a change of parent would alter for a whole subtree, and
 * which may depend on the instant. Brent's method needs neither depths nor memory: a climber drops
 * a marker after 1, 2, 4... steps, and meets it again only on a loop. Two climbers in step find
 * each other's markers, in time linear in the path however deep it lies. */
#include "core/tree/read/route.h"

typedef struct climber {
    node_id at, marker;
    size_t steps, marker_steps;
} climber;

static climber climber_start(node_id id) {
    return (climber){id, id, 0, 0};
}

static inline bool climber_step(const tree_reader *reader, climber *self) {
    node_id parent = link_parent(reader, self->at);
    if (parent == NO_NODE)
        return false;
    self->at = parent;
    self->steps++;
    return true;
}

static void climber_drop_marker(climber *self) {
    self->marker = self->at;
    self->marker_steps = self->steps;
}

/* Where the climbs from `a` and `b` join, given their steps to some node that both reach. */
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
    climber self = climber_start(from);
    while (climber_step(reader, &self)) {
        if (self.at == self.marker) {
            route_end entry = join(reader, from, self.steps - self.marker_steps, from, 0);
            entry.loops = true;
            reader->links += self.steps;
            return entry;
        }
        if (self.steps > 2 * self.marker_steps)
            climber_drop_marker(&self);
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
static inline bool climber_reaches(const tree_reader *reader, climber *self, node_id goal,
                                   size_t window) {
    while (self->at != goal && window-- > 0 && climber_step(reader, self)) {
    }
    return self->at == goal;
}

/* Where there can be no loop. Gives NO_NODE for frames in different trees. */
static node_id meet(const tree_reader *reader, node_id target, node_id source) {
    climber a = climber_start(target), b = climber_start(source);
    /* Most targets are an ancestor of the source and not far off, so the first window is wide. */
    for (size_t window = 16;; window *= 2) {
        if (climber_reaches(reader, &b, a.marker, window))
            return a.marker == target ? target
                                      : join(reader, target, a.marker_steps, source, b.steps).id;
        if (climber_reaches(reader, &a, b.marker, window))
            return join(reader, target, a.steps, source, b.marker_steps).id;
        if (a.at == a.marker && b.at == b.marker)
            return NO_NODE;
        climber_drop_marker(&a);
        climber_drop_marker(&b);
    }
}

bool route_find(tree_reader *reader, node_id target, node_id source, node_id *ancestor) {
    bool past_may_differ = reader->timed && reader->tree->has_parent_changes;
    if (target != NO_NODE && !past_may_differ &&
        (*ancestor = meet(reader, target, source)) != NO_NODE)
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
