#include "core/tree/read/path_fast.h"

#include "core/tree/read/route.h"

/* A frame and its ancestors. */
typedef struct ancestry {
    size_t steps;
    node_id ids[FAST_MAX_LINKS + 1];
} ancestry;

/* Climbs to `goal` or else to the root. Returns false if that is too far. */
FAST_INLINE bool climb(const ftree_tree *tree, node_id id, node_id goal, ancestry *way) {
    const tree_node *nodes = tree->nodes.items;
    size_t steps = 0;
    for (; (way->ids[steps] = id) != goal && (id = nodes[id].link.parent) != NO_NODE; steps++)
        if (steps == FAST_MAX_LINKS)
            return false;
    way->steps = steps;
    return true;
}

/* Ends both climbs at the nearest common ancestor. A shallow tree is climbed just once. */
FAST_INLINE bool find_route(tree_reader *reader, node_id target, node_id source, ancestry *up,
                            ancestry *down) {
    const ftree_tree *tree = reader->tree;
    bool shallow = climb(tree, source, target, up);
    down->steps = 0;
    if (shallow && (target == NO_NODE || up->ids[up->steps] == target))
        return true;
    if (shallow && climb(tree, target, NO_NODE, down)) {
        if (up->ids[up->steps] != down->ids[down->steps])
            return false;
        for (; up->steps > 0 && down->steps > 0 &&
               up->ids[up->steps - 1] == down->ids[down->steps - 1];
             up->steps--)
            down->steps--;
        return true;
    }
    node_id ancestor;
    return target != NO_NODE && route_find(reader, target, source, &ancestor) &&
           climb(tree, source, ancestor, up) && climb(tree, target, ancestor, down);
}

FAST_INLINE bool collect(const tree_reader *reader, const ancestry *way, fast_path *path,
                         fast_leg *leg) {
    ftree_time oldest = path->oldest, newest = path->newest;
    bool moves = path->moves, has_joints = path->has_joints;
    for (size_t i = 0; i < way->steps; i++) {
        fast_link link;
        if (!fast_link_find(reader, way->ids[i], &link))
            return false;
        leg->links[i] = link;
        if (!link.history)
            continue;
        oldest = link.history->oldest > oldest ? link.history->oldest : oldest;
        newest = link.history->newest < newest ? link.history->newest : newest;
        moves = true;
        has_joints |= history_is_joint(link.history);
    }
    leg->count = way->steps;
    path->oldest = oldest;
    path->newest = newest;
    path->moves = moves;
    path->has_joints = has_joints;
    return true;
}

bool fast_find(tree_reader *reader, node_id target, node_id source, bool past, fast_path *path) {
    ancestry up, down;
    reader->timed = path->moves = path->has_joints = false;
    path->oldest = TIME_MIN;
    path->newest = TIME_MAX;
    if (!fast_takes_options(reader, past) || !find_route(reader, target, source, &up, &down))
        return false;
    path->ancestor = up.ids[up.steps];
    const tree_reader local = *reader; /* the stores below cannot alias it */
    return collect(&local, &up, path, &path->source) &&
           collect(&local, &down, path, &path->target) &&
           (!past || fast_ancestors_are_fixed(reader, path->ancestor));
}
