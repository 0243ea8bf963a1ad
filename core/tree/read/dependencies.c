#include "core/tree/read/dependencies.h"

#include "core/base/assert.h"

#include <stdlib.h>

bool node_set_add(node_set *set, node_id id) {
    if (id == NO_NODE || node_set_has(set, id))
        return true;
    return array_reserve(&set->ids, set->ids.count + 1) &&
           index_put(&set->positions, id, (uint32_t)set->ids.count) && array_push(&set->ids, id);
}

void node_set_free(node_set *set) {
    free(set->ids.items);
    index_free(&set->positions);
    *set = (node_set){0};
}

static bool add_parents(const tree_link *link, node_set *set) {
    /* A mimic is interpolated with the help of its leader's samples. */
    bool added = node_set_add(set, link->parent) &&
                 (link->kind != FTREE_JOINT || node_set_add(set, link->motion->joint->leader));
    if (!motion_changes_parent(link->motion))
        return added;
    const tree_history *history = &link->motion->history;
    for (uint32_t i = 0; added && i < history->count; i++)
        if (i == 0 || history_parent(history, i) != history_parent(history, i - 1))
            added = node_set_add(set, history_parent(history, i));
    for (size_t i = 0; added && i < link->motion->spans.count; i++)
        added = node_set_add(set, link->motion->spans.items[i].parent);
    return added;
}

bool dependencies_add_ancestors(const ftree_tree *tree, node_set *set) {
    for (size_t i = 0; i < set->ids.count; i++)
        if (!add_parents(link_of(tree, set->ids.items[i]), set))
            return false;
    return true;
}

/* Follows the current parents. `climb` holds the target and its ancestors, in order. */
static bool add_paths(const ftree_tree *tree, const node_set *climb, const node_id *sources,
                      size_t count, node_set *links) {
    size_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        node_id id = sources[i];
        for (; id != NO_NODE && !node_set_has(climb, id) && !node_set_has(links, id);
             id = link_of(tree, id)->parent)
            if (!node_set_add(links, id))
                return false;
        /* Another tree may come to join the target's anywhere, even above its root. */
        size_t junction = id == NO_NODE             ? climb->ids.count
                          : node_set_has(climb, id) ? index_get(&climb->positions, id)
                                                    : 0;
        highest = junction > highest ? junction : highest;
    }
    for (size_t i = 0; i < climb->ids.count && i < highest; i++)
        if (!node_set_add(links, climb->ids.items[i]))
            return false;
    return true;
}

bool dependencies_of_paths(const ftree_tree *tree, node_id target, const node_id *sources,
                           size_t count, node_set *links) {
    ASSERT(links->ids.count == 0);
    node_set climb = {0};
    bool done = true;
    for (node_id id = target; done && id != NO_NODE; id = link_of(tree, id)->parent)
        done = node_set_add(&climb, id);
    done = done && add_paths(tree, &climb, sources, count, links);
    node_set_free(&climb);

    bool changes_parent = false;
    for (size_t i = 0; i < links->ids.count; i++)
        changes_parent |= motion_changes_parent(link_of(tree, links->ids.items[i])->motion);
    return done && (!changes_parent ||
                    (node_set_add(links, target) && dependencies_add_ancestors(tree, links)));
}
