#include "tests/core/tree/invariants.h"

#include "core/tree/storage/shared_ring.h"
#include "core/tree/storage/transform.h"
#include "tests/core/tree/fixture.h"

#define holds(condition) expect(condition, "the invariant %s is broken", #condition)

size_t check_history(const tree_history *history) {
    holds(history->count <= history->capacity && history->count <= HISTORY_MAX_SAMPLES);
    holds(history->first < history->capacity || history->capacity == 0);
    holds(history->oldest == (history->count ? history_stamp(history, 0) : TIME_MAX));
    holds(history->newest ==
          (history->count ? history_stamp(history, history->count - 1) : TIME_MIN));
    for (uint32_t i = 0; i < history->count; i++) {
        history_sample sample = history_get(history, i);
        holds(i == 0 || history_stamp(history, i - 1) < sample.stamp);
        holds(sample.parent == history->parent ||
              (i + 1 < history->count && sample.stamp <= history->extras_until));
        if (history_is_joint(history))
            continue;
        holds(scale_is_unit(sample.trs.scale) || sample.stamp <= history->extras_until);
        holds(fabs(ftree_quat_norm(sample.trs.rotation) - 1) < 1e-14);
    }
    if (history->shared) /* check_invariants counts each shared ring once */
        return 0;
    return history->capacity * (history->row_size + (history->extras ? sizeof(extra_row) : 0));
}

static bool is_named(const ftree_tree *tree, node_id id) {
    return id < tree->nodes.count && name_of(tree, id);
}

static void check_past(const ftree_tree *tree, const tree_link *link) {
    const tree_motion *motion = link->motion;
    const tree_history *history = &motion->history;
    bool is_static = link->rest == FTREE_REST_STATIC;
    holds(tree->has_parent_changes || !motion_changes_parent(motion));
    holds(link->kind != FTREE_STATIC || motion_changes_parent(motion));
    holds(link->rest != FTREE_REST_POSE || is_named(tree, motion->rest_parent));
    holds(is_static || motion->static_from == TIME_MIN);
    for (uint32_t i = 0; i < history->count; i++)
        holds(is_named(tree, history_parent(history, i)));
    if (history->count > 0) {
        holds(link->kind != FTREE_STATIC);
        holds(instant_distance(history->oldest, history->newest) <= tree->history_length);
        holds(is_static ? history->newest <= motion->static_from : history->parent == link->parent);
        /* Lookups take the samples of a frame that does not wander at face value. */
        holds(!is_static || motion_changes_parent(motion));
    }
    ftree_time reached = TIME_MIN;
    for (size_t i = 0; i < motion->spans.count; i++) {
        const tree_span *span = &motion->spans.items[i];
        holds(is_named(tree, span->parent) && reached <= span->from && span->from <= span->until);
        reached = span->until;
    }
    holds(reached <= (is_static ? motion->static_from : history->newest));
}

static void check_joint(const ftree_tree *tree, node_id id) {
    const tree_joint *joint = joint_of(tree, id);
    holds(link_of(tree, id)->transform.form == FTREE_FORM_POSE);
    holds(tree_find_joint(tree, joint->definition.name, NO_NODE) == id);
    for (node_id at = joint->first_follower; at != NO_NODE; at = joint_of(tree, at)->next_follower)
        holds(link_of(tree, at)->kind == FTREE_JOINT && joint_of(tree, at)->leader == id);
    if (!joint->definition.mimic)
        return;
    holds(joint->leader == tree_find_joint(tree, joint->definition.mimic, NO_NODE));
    node_id at = joint_of(tree, joint->leader)->first_follower;
    while (at != id && at != NO_NODE)
        at = joint_of(tree, at)->next_follower;
    holds(at == id);
}

static void check_node(const ftree_tree *tree, node_id id) {
    const tree_link *link = link_of(tree, id);
    holds(tree_find_node(tree, name_of(tree, id)) == id);
    holds(!node_at(tree, id)->held || tree->batch == BATCH_HELD);
    node_id previous = NO_NODE;
    for (node_id at = node_at(tree, id)->first_child; at != NO_NODE;
         previous = at, at = node_at(tree, at)->next_sibling)
        holds(link_of(tree, at)->parent == id && node_at(tree, at)->previous_sibling == previous);
    if (link->kind == FTREE_ROOT || link->kind == KIND_TOMBSTONE) {
        holds(link->parent == NO_NODE && !link->motion);
        return;
    }
    holds(is_frame(tree, link->parent) && transform_is_finite(&link->transform));
    holds(link->motion || link->kind == FTREE_STATIC);
    if (!link->motion)
        return;
    holds((link->kind == FTREE_JOINT) == (link->motion->joint != NULL));
    check_past(tree, link);
    if (link->kind == FTREE_JOINT)
        check_joint(tree, id);
}

/* The shared rings that have been met, and how many users of each. */
typedef struct ring_census {
    const shared_ring *rings[MAX_SHARING];
    uint32_t users[MAX_SHARING];
} ring_census;

static size_t count_user(ring_census *census, const shared_ring *ring) {
    int at = 0;
    while (census->rings[at] && census->rings[at] != ring)
        at++;
    census->rings[at] = ring;
    return census->users[at]++ == 0 ? ring->bytes : 0;
}

static size_t bytes_of(ring_census *census, const tree_motion *motion) {
    size_t shared =
        motion && motion->history.shared ? count_user(census, motion->history.shared) : 0;
    return motion ? shared + check_history(&motion->history) + bytes_of(census, motion->jump.before)
                  : 0;
}

void check_invariants(const ftree_tree *tree) {
    size_t named = 0, frames = 0, joints = 0, under_roots = 0, unused = 0, bytes = 0;
    ring_census census = {0};
    for (node_id id = 0; id < tree->nodes.count; id++) {
        if (!name_of(tree, id))
            continue;
        check_node(tree, id);
        named++;
        frames += is_frame(tree, id);
        joints += link_of(tree, id)->kind == FTREE_JOINT;
        bytes += bytes_of(&census, link_of(tree, id)->motion);
        if (link_of(tree, id)->kind == FTREE_ROOT)
            for (node_id at = id; at != NO_NODE; at = tree_walk_next(tree, id, at))
                under_roots++;
    }
    for (node_id id = tree->first_free; id != NO_NODE; id = node_at(tree, id)->next_sibling) {
        holds(!name_of(tree, id) && !is_frame(tree, id));
        unused++;
    }
    for (size_t i = 0; i < tree->undo_log.count; i++)
        if (tree->undo_log.items[i].owns_motion)
            bytes += bytes_of(&census, tree->undo_log.items[i].link.motion);

    holds(under_roots == frames); /* so there is no loop */
    holds(frames == tree->frame_count && frames <= tree->options.max_frames);
    holds(named == tree->by_name.count && named + unused == tree->nodes.count);
    holds(joints == tree->by_joint.count);
    holds(bytes == tree->history_bytes);
    for (int i = 0; census.rings[i]; i++)
        holds(census.users[i] == census.rings[i]->users);
    holds(tree->batch != BATCH_NONE || tree->undo_log.count == 0);
}
