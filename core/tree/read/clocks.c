#include "core/tree/read/clocks.h"

#include <stdlib.h>

/* A link is silent after this many of its mean intervals, and a second at the least. */
#define MISSED_SAMPLES 5

bool link_is_silent(const tree_link *link, ftree_time now) {
    const tree_motion *motion = link->motion;
    if (!motion || link->rest == FTREE_REST_STATIC)
        return false;
    if (motion->history.count == 0)
        return link_rest(link) == FTREE_REST_NONE;
    if (!motion->has_arrival)
        return true;
    double age = now > motion->arrival ? (double)instant_distance(motion->arrival, now) : 0;
    double density = motion->history.density;
    return age > SECOND && (density == 0 || age * density > MISSED_SAMPLES);
}

static bool is_live(const tree_link *link, ftree_time now) {
    return link->motion && link->rest != FTREE_REST_STATIC && link->motion->history.count > 0 &&
           !link_is_silent(link, now);
}

static ftree_time newest_of(const ftree_tree *tree, node_id id) {
    return link_of(tree, id)->motion->history.newest;
}

static void widen(clock_range *range, const ftree_tree *tree, node_id id) {
    if (range->earliest == NO_NODE || newest_of(tree, id) < newest_of(tree, range->earliest))
        range->earliest = id;
    if (range->latest == NO_NODE || newest_of(tree, id) > newest_of(tree, range->latest))
        range->latest = id;
}

static bool differ(const ftree_tree *tree, node_id a, node_id b) {
    return a != NO_NODE && instant_separation(newest_of(tree, a), newest_of(tree, b)) > HOUR;
}

static void survey_tree(clock_survey *survey, const ftree_tree *tree, node_id root,
                        ftree_time now) {
    clock_range range = {NO_NODE, NO_NODE};
    for (node_id id = root; id != NO_NODE; id = tree_walk_next(tree, root, id))
        if (is_live(link_of(tree, id), now))
            widen(&range, tree, id);
    if (!differ(tree, range.earliest, range.latest) || !array_push(&survey->ranges, range))
        return;
    for (node_id id = root; id != NO_NODE; id = tree_walk_next(tree, root, id))
        if (is_live(link_of(tree, id), now))
            index_put(&survey->range_by_node, id, (uint32_t)survey->ranges.count - 1);
}

/* One pass in memory order shows whether any tree needs the slower walk. */
static void survey_forest(clock_survey *survey, const ftree_tree *tree, ftree_time now) {
    clock_range all = {NO_NODE, NO_NODE};
    for (node_id id = 0; id < tree->nodes.count; id++)
        if (is_live(link_of(tree, id), now))
            widen(&all, tree, id);
    for (node_id id = 0; differ(tree, all.earliest, all.latest) && id < tree->nodes.count; id++)
        if (link_of(tree, id)->kind == FTREE_ROOT)
            survey_tree(survey, tree, id, now);
    survey->done = true;
}

node_id clocks_find_other(clock_survey *survey, const ftree_tree *tree, node_id id,
                          ftree_time now) {
    if (!is_live(link_of(tree, id), now))
        return NO_NODE;
    if (!survey->done)
        survey_forest(survey, tree, now);
    uint32_t at = index_get(&survey->range_by_node, id);
    if (at == INDEX_NONE)
        return NO_NODE;
    clock_range range = survey->ranges.items[at];
    return differ(tree, range.earliest, id) ? range.earliest
           : differ(tree, range.latest, id) ? range.latest
                                            : NO_NODE;
}

void clocks_free(clock_survey *survey) {
    free(survey->ranges.items);
    index_free(&survey->range_by_node);
}
