#include "core/tree/read/memo.h"

#include "core/tree/storage/transform.h"

#include <stdlib.h>

static memo_entry identity_entry(node_id id, uint32_t junction) {
    return (memo_entry){.transform = ftree_rigid(ftree_pose_identity()),
                        .summary = EMPTY_SUMMARY,
                        .id = id,
                        .junction = junction,
                        .state = MEMO_GOOD};
}

/* For a node whose climb ends at `end` without meeting the target's. */
static memo_entry unreachable_entry(path_memo *memo, node_id id, route_end end) {
    route_fail(memo->reader, memo->target == NO_NODE ? end : memo->target_end, end);
    return (memo_entry){.fault = memo->reader->fault, .id = id, .state = MEMO_NO_ROUTE};
}

static bool add_entry(path_memo *memo, memo_entry entry) {
    return (index_put(&memo->by_node, entry.id, (uint32_t)memo->entries.count) &&
            array_push(&memo->entries, entry)) ||
           reader_fail(memo->reader, FTREE_NO_MEMORY, NO_NODE);
}

/* Multiplies the entry by the link of `id`. As in a single lookup, the fault that is kept is the
 * one nearest to the start of the walk. */
static void multiply(tree_reader *reader, memo_entry *entry, node_id id, bool on_the_left) {
    if (entry->state == MEMO_NO_ROUTE || (entry->state == MEMO_BAD_LINK && on_the_left))
        return;
    ftree_transform link;
    reader->links++;
    if (!link_evaluate(reader, id, &link, &entry->summary)) {
        entry->fault = reader->fault;
        entry->state = MEMO_BAD_LINK;
    } else if (entry->state == MEMO_GOOD) {
        entry->transform = on_the_left ? transform_compose(&link, &entry->transform)
                                       : transform_compose(&entry->transform, &link);
    }
}

bool memo_start(path_memo *memo, tree_reader *reader, node_id target) {
    memo->reader = reader;
    memo->target = target;
    memo->entries.count = memo->target_poses.count = 0;
    index_free(&memo->by_node);
    if (target == NO_NODE)
        return true;

    route_end end = memo->target_end = route_climb(reader, target);
    if (!array_reserve(&memo->target_poses, end.steps + 1))
        return reader_fail(reader, FTREE_NO_MEMORY, NO_NODE);
    memo_entry target_pose = identity_entry(target, 0);
    for (node_id id = target;; id = link_parent(reader, id)) {
        if (!add_entry(memo, is_frame(reader->tree, id)
                                 ? identity_entry(id, (uint32_t)memo->target_poses.count)
                                 : unreachable_entry(memo, id, end)))
            return false;
        target_pose.id = id;
        memo->target_poses.items[memo->target_poses.count++] = target_pose;
        if (id == end.id)
            break;
        multiply(reader, &target_pose, id, true);
    }
    /* A source must not reach the target's ancestors by going round a loop. */
    for (node_id id = link_parent(reader, end.id); end.loops && id != end.id;
         id = link_parent(reader, id))
        if (!add_entry(memo, unreachable_entry(memo, id, (route_end){.id = id, .loops = true})))
            return false;
    return true;
}

/* Climbs to a node that is known, then comes back down. Returns the source's entry. */
static const memo_entry *resolve(path_memo *memo, node_id source) {
    tree_reader *reader = memo->reader;
    size_t first = memo->entries.count;
    uint32_t known = INDEX_NONE;
    for (node_id id = source;
         id != NO_NODE && (known = index_get(&memo->by_node, id)) == INDEX_NONE;
         id = link_parent(reader, id))
        if (!add_entry(memo, (memo_entry){.id = id, .state = MEMO_OPEN}))
            return NULL;

    memo_entry *entries = memo->entries.items;
    size_t open = memo->entries.count;
    if (known == INDEX_NONE) {
        node_id top = entries[--open].id;
        known = (uint32_t)open;
        entries[known] = memo->target == NO_NODE && is_frame(reader->tree, top)
                             ? identity_entry(top, top)
                             : unreachable_entry(memo, top, (route_end){.id = top});
    } else if (entries[known].state == MEMO_OPEN) {
        node_id again = entries[known].id;
        entries[known] = unreachable_entry(memo, again, (route_end){.id = again, .loops = true});
    }
    for (; open > first; known = (uint32_t)open) {
        memo_entry *entry = &entries[--open];
        node_id id = entry->id;
        *entry = entries[known];
        entry->id = id;
        multiply(reader, entry, id, false);
    }
    return &entries[known];
}

bool memo_evaluate(path_memo *memo, node_id source, path_answer *answer) {
    tree_reader *reader = memo->reader;
    const memo_entry *entry = resolve(memo, source);
    if (!entry)
        return false;
    const memo_entry *target_pose = memo->target != NO_NODE && entry->state == MEMO_GOOD
                                        ? &memo->target_poses.items[entry->junction]
                                        : NULL;
    if (entry->state != MEMO_GOOD || (target_pose && target_pose->state != MEMO_GOOD)) {
        reader->fault = target_pose ? target_pose->fault : entry->fault;
        return false;
    }
    *answer = (path_answer){entry->transform, entry->summary,
                            target_pose ? target_pose->id : entry->junction};
    if (!target_pose || target_pose->id == memo->target)
        return true;
    summary_merge(&answer->summary, target_pose->summary);
    if (!transform_is_finite(&target_pose->transform))
        return reader_fail(reader, FTREE_LIMIT, source);
    return transform_between(&target_pose->transform, &entry->transform, &answer->transform) ||
           reader_fail(reader, FTREE_SINGULAR, memo->target);
}

void memo_free(path_memo *memo) {
    free(memo->entries.items);
    free(memo->target_poses.items);
    index_free(&memo->by_node);
}
