#include "core/tree/read/path_fast.h"

#include "core/tree/read/route.h"

/* Lists the links from `id` up to `goal`, or else up to the root. Returns the frame at which it
 * stopped, or NO_NODE if that is too far. */
FAST_INLINE node_id climb(const ftree_tree *tree, node_id id, node_id goal, fast_leg *leg) {
    const tree_node *nodes = tree->nodes.items;
    size_t count = 0;
    for (const tree_link *link; id != goal && (link = &nodes[id].link)->parent != NO_NODE;
         id = link->parent) {
        if (count == FAST_MAX_LINKS)
            return NO_NODE;
        leg->links[count++].link = link;
    }
    leg->count = count;
    return id;
}

/* Drops the links that both legs have, which are above the common ancestor. */
FAST_INLINE void drop_shared_links(const ftree_tree *tree, fast_path *path) {
    fast_leg *up = &path->source, *down = &path->target;
    for (; up->count > 0 && down->count > 0 &&
           up->links[up->count - 1].link == down->links[down->count - 1].link;
         down->count--)
        path->ancestor = fast_link_id(tree, up->links[--up->count].link);
}

/* Lists both legs' links. A shallow tree is climbed just once. */
FAST_INLINE bool find_route(tree_reader *reader, node_id target, node_id source, fast_path *path) {
    const ftree_tree *tree = reader->tree;
    node_id top = path->ancestor = climb(tree, source, target, &path->source);
    path->target.count = 0;
    if (target == NO_NODE || top == target)
        return top != NO_NODE;
    if (top != NO_NODE && climb(tree, target, NO_NODE, &path->target) == top) {
        drop_shared_links(tree, path);
        return true;
    }
    return route_find(reader, target, source, &path->ancestor) &&
           climb(tree, source, path->ancestor, &path->source) != NO_NODE &&
           climb(tree, target, path->ancestor, &path->target) != NO_NODE;
}

/* What the links that have been accepted so far have in common. */
typedef struct link_totals {
    const shared_ring *ring; /* of the last link that moves */
    ftree_time oldest, newest;
    bool moves;
    uint32_t position_offsets; /* not 0 if there is a joint */
} link_totals;

FAST_INLINE bool accept_leg(const tree_reader *reader, bool plain, fast_leg *leg,
                            link_totals *totals) {
    for (fast_link *link = leg->links, *end = link + leg->count; link < end; link++) {
        if (fast_link_accept_in(totals->ring, link))
            continue;
        if (!fast_link_accept(reader, plain, link))
            return false;
        const tree_history *history = link->history;
        if (!history)
            continue;
        totals->ring = history->shared;
        totals->oldest = history->oldest > totals->oldest ? history->oldest : totals->oldest;
        totals->newest = history->newest < totals->newest ? history->newest : totals->newest;
        totals->moves = true;
        totals->position_offsets |= history->position_offset;
    }
    return true;
}

FAST_INLINE bool accept_path(const tree_reader *reader, bool plain, fast_path *path) {
    link_totals totals = {.oldest = TIME_MIN, .newest = TIME_MAX};
    if (!accept_leg(reader, plain, &path->source, &totals) ||
        !accept_leg(reader, plain, &path->target, &totals))
        return false;
    path->oldest = totals.oldest;
    path->newest = totals.newest;
    path->moves = totals.moves;
    path->has_joints = totals.position_offsets != 0;
    return true;
}

bool fast_find(tree_reader *reader, node_id target, node_id source, bool past, fast_path *path) {
    reader->timed = false;
    return fast_takes_options(reader, past) && find_route(reader, target, source, path) &&
           (fast_is_plain(reader) ? accept_path(reader, true, path)
                                  : accept_path(reader, false, path)) &&
           (!past || fast_ancestors_are_fixed(reader, path->ancestor));
}
