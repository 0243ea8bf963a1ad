#include "core/tree/read/dependencies.h"
#include "core/tree/storage/definition.h"
#include "proto/messages/frames.h"
#include "proto/messages/replica.h"

static void pack_spans(wire_buffer *out, const ftree_tree *tree, const tree_motion *motion) {
    pack_array(out, motion->spans.count);
    for (size_t i = 0; i < motion->spans.count; i++) {
        const tree_span *span = &motion->spans.items[i];
        open_list map = open_record(out);
        pack_int(list_key(&map, "from"), span->from);
        pack_int(list_key(&map, "until"), span->until);
        pack_text(list_key(&map, "parent"), name_of(tree, span->parent));
        pack_transform(&map, &span->transform);
        list_close(&map);
    }
}

static void pack_link(open_list *map, const ftree_tree *tree, node_id id) {
    const tree_link *link = link_of(tree, id);
    const tree_motion *motion = link->motion;
    ftree_frame frame = definition_of(tree, id);
    open_list entry = open_record(list_key(map, "link"));
    pack_reported_frame(&entry, &frame);
    list_close(&entry);
    if (!motion)
        return;
    if (link->rest == FTREE_REST_POSE && motion->rest_parent != link->parent)
        pack_text(list_key(map, "rest_parent"), name_of(tree, motion->rest_parent));
    if (motion->joint)
        pack_double(list_key(map, "rest_position"), motion->joint->rest_position);
    if (motion->static_from != TIME_MIN)
        pack_int(list_key(map, "static_from"), motion->static_from);
    if (motion->spans.count > 0)
        pack_spans(list_key(map, "spans"), tree, motion);
}

/* Packs each sample's parent and scale. A parent is nil if it is the same as the previous one. */
static void pack_extras(open_list *map, const ftree_tree *tree, const tree_history *history,
                        uint32_t first) {
    pack_array(list_key(map, "parents"), history->count - first);
    for (uint32_t i = first; i < history->count; i++) {
        bool same = i > first && history_parent(history, i) == history_parent(history, i - 1);
        pack_text(map->out, same ? NULL : name_of(tree, history_parent(history, i)));
    }
    pack_bin(list_key(map, "scales"), (history->count - first) * sizeof(ftree_vec3));
    for (uint32_t i = first; i < history->count; i++) {
        history_sample sample = history_get(history, i);
        buffer_append(map->out, &sample.trs.scale, sizeof(ftree_vec3));
    }
}

static void pack_samples(open_list *map, const ftree_tree *tree, const tree_link *link,
                         ftree_time from) {
    const tree_motion *motion = link->motion;
    const tree_history *history = &motion->history;
    uint32_t first = history_count_before(history, from);
    pack_int(list_key(map, "oldest"), history->oldest);
    pack_int(list_key(map, "from"), from);
    pack_bin(list_key(map, "samples"),
             (size_t)(history->count - first) * history_own_row_size(history));
    for (uint32_t i = first; i < history->count; i++) {
        union {
            pose_row pose;
            joint_row joint;
        } row;
        history_copy_row(history, i, &row);
        buffer_append(map->out, &row, history_own_row_size(history));
    }
    if (history->extras || history->parent != link->parent)
        pack_extras(map, tree, history, first);
    pack_uint(list_key(map, "gap_threshold"), history->gap_threshold);
    if (motion->has_arrival)
        pack_double(list_key(map, "age"),
                    duration_seconds(instant_distance(motion->refreshed, tree_now(tree))));
    if (motion->has_arrival && motion->arrival != motion->refreshed)
        pack_double(list_key(map, "arrival_age"),
                    duration_seconds(instant_distance(motion->arrival, tree_now(tree))));
    if (motion->restored)
        pack_bool(list_key(map, "restored"), true);
}

void replica_pack(wire_buffer *out, const ftree_tree *tree, node_id id, bool link,
                  ftree_time from) {
    const tree_link *own = link_of(tree, id);
    open_list map = open_record(out);
    if (link)
        pack_link(&map, tree, id);
    else
        pack_text(list_key(&map, "frame"), name_of(tree, id));
    if (own->motion && own->motion->history.count > 0)
        pack_samples(&map, tree, own, from);
    list_close(&map);
}

/* Names the frame's present parent, which its next samples will have, and those of its samples. */
static void pack_parent_ids(wire_buffer *out, const ftree_tree *tree, const tree_link *link) {
    const tree_history *history = &link->motion->history;
    node_set parents = {0};
    bool added = node_set_add(&parents, link->parent) &&
                 (history->count == 0 || node_set_add(&parents, history->parent));
    for (uint32_t i = 0; added && history->extras && i < history->count; i++)
        if (i == 0 || history_parent(history, i) != history_parent(history, i - 1))
            added = node_set_add(&parents, history_parent(history, i));
    pack_array(out, 2 * parents.ids.count);
    for (size_t i = 0; i < parents.ids.count; i++) {
        pack_uint(out, parents.ids.items[i]);
        pack_text(out, name_of(tree, parents.ids.items[i]));
    }
    out->failed |= !added;
    node_set_free(&parents);
}

void replica_pack_shared(wire_buffer *out, const ftree_tree *tree, node_id id, uint64_t slot) {
    open_list map = open_record(out);
    pack_link(&map, tree, id);
    if (slot) {
        pack_uint(list_key(&map, "slot"), slot);
        pack_parent_ids(list_key(&map, "parent_ids"), tree, link_of(tree, id));
    }
    list_close(&map);
}
