#include "core/tree/storage/definition.h"
#include "core/tree/storage/mimics.h"
#include "core/tree/storage/transform.h"
#include "proto/messages/frames.h"
#include "proto/messages/replica.h"
#include "proto/wire/limits.h"

enum {
    FRAME,
    OLDEST,
    FROM,
    SAMPLES,
    AGE,
    RESTORED,
    PARENTS,
    SCALES,
    LINK,
    REST_PARENT,
    REST_POSITION,
    STATIC_FROM,
    SPANS,
    ARRIVAL_AGE,
    GAP_THRESHOLD,
    SLOT,
    PARENT_IDS,
    KEYS
};
static const char *const keys[KEYS + 1] = {[FRAME] = "frame",
                                           [OLDEST] = "oldest",
                                           [FROM] = "from",
                                           [SAMPLES] = "samples",
                                           [AGE] = "age",
                                           [RESTORED] = "restored",
                                           [PARENTS] = "parents",
                                           [SCALES] = "scales",
                                           [LINK] = "link",
                                           [REST_PARENT] = "rest_parent",
                                           [REST_POSITION] = "rest_position",
                                           [STATIC_FROM] = "static_from",
                                           [SPANS] = "spans",
                                           [ARRIVAL_AGE] = "arrival_age",
                                           [GAP_THRESHOLD] = "gap_threshold",
                                           [SLOT] = "slot",
                                           [PARENT_IDS] = "parent_ids"};

static ftree_time required_instant(wire_decoder *decoder, wire_value field, const char *key) {
    return decode_instant(decoder, decode_required(decoder, field, key), key);
}

void replica_decode(wire_decoder *decoder, wire_value params, replica_changes *changes) {
    enum {
        CLOCK,
        RESET,
        MORE,
        REMOVED,
        FRAMES,
        SHAPE,
        CHANGES_KEYS
    };
    static const char *const changes_keys[CHANGES_KEYS + 1] = {
        [CLOCK] = "clock",     [RESET] = "reset",   [MORE] = "more",
        [REMOVED] = "removed", [FRAMES] = "frames", [SHAPE] = "shape"};
    wire_value fields[CHANGES_KEYS];
    msgpack_object_array list = decode_array(decoder, params, "params", SIZE_MAX);
    decode_fields(decoder, decode_required(decoder, list.size ? list.ptr : NULL, "changes"),
                  "changes", changes_keys, ALL_KEYS, fields);
    *changes = (replica_changes){.clock = required_instant(decoder, fields[CLOCK], "clock")};
    changes->reset = fields[RESET] && decode_bool(decoder, fields[RESET], "reset");
    changes->more = fields[MORE] && decode_bool(decoder, fields[MORE], "more");
    changes->shape = fields[SHAPE] ? decode_count(decoder, fields[SHAPE], "shape") : 0;
    if (fields[REMOVED])
        changes->removed = decode_array(decoder, fields[REMOVED], "removed", MAX_ENTRIES);
    if (fields[FRAMES])
        changes->frames = decode_array(decoder, fields[FRAMES], "frames", MAX_ENTRIES);
}

static node_id decode_parent(wire_decoder *decoder, wire_value value, ftree_tree *tree) {
    node_id id = NO_NODE;
    const char *name = decode_text(decoder, value, "parent");
    if (decoder->status == FTREE_OK)
        decoder->status = name[0] == '/' ? tree_intern_removed(tree, name, &id, decoder->error)
                                         : tree_intern(tree, name, "parent", &id, decoder->error);
    return id;
}

static void apply_spans(wire_decoder *decoder, wire_value value, ftree_tree *tree,
                        tree_motion *motion) {
    enum {
        SPAN_FROM = TRANSFORM_KEY_COUNT,
        UNTIL,
        PARENT,
        SPAN_KEYS
    };
    static const char *const span_keys[SPAN_KEYS + 1] = {
        TRANSFORM_KEYS, [SPAN_FROM] = "from", [UNTIL] = "until", [PARENT] = "parent"};
    msgpack_object_array spans = decode_array(decoder, value, "spans", MAX_ENTRIES);
    for (uint32_t i = 0; i < spans.size && decoder->status == FTREE_OK; i++) {
        wire_value fields[SPAN_KEYS];
        tree_span span;
        decode_fields(decoder, &spans.ptr[i], "spans[]", span_keys, ALL_KEYS, fields);
        decode_transform(decoder, fields, &span.transform);
        span.from = required_instant(decoder, fields[SPAN_FROM], "from");
        span.until = required_instant(decoder, fields[UNTIL], "until");
        span.parent =
            decode_parent(decoder, decode_required(decoder, fields[PARENT], "parent"), tree);
        if (decoder->status == FTREE_OK && !array_push(&motion->spans, span))
            decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
    }
}

/* A quick check that needs no walk. In a valid tree, a frame has a root if it keeps its parent, or
 * if it is a leaf under another frame. */
static bool is_known_rooted(const ftree_tree *tree, node_id id, node_id old_parent) {
    node_id parent = link_of(tree, id)->parent;
    return parent == old_parent ||
           (node_at(tree, id)->first_child == NO_NODE && is_frame(tree, parent));
}

static node_id apply_link(wire_decoder *decoder, const wire_value *fields, ftree_tree *tree,
                          bool *needs_verify) {
    ftree_frame frame;
    decode_reported_frame(decoder, fields[LINK], &frame);
    node_id id = frame.name ? tree_find_frame(tree, name_trim(frame.name)) : NO_NODE;
    node_id old_parent = id == NO_NODE ? NO_NODE : link_of(tree, id)->parent;
    const char *rest_parent =
        fields[REST_PARENT] ? decode_text(decoder, fields[REST_PARENT], "rest_parent") : NULL;
    if (decoder->status == FTREE_OK)
        decoder->status = definition_restore(tree, &frame, rest_parent, true, &id, decoder->error);
    if (decoder->status != FTREE_OK)
        return NO_NODE;
    *needs_verify |= !is_known_rooted(tree, id, old_parent);

    tree_link *link = link_of(tree, id);
    link->locked = frame.locked;
    link->expires = frame.expires;
    if (link->kind == FTREE_STATIC && (fields[STATIC_FROM] || fields[SPANS]) &&
        !(link->motion = motion_create(NULL, NO_NODE, &tree->history_bytes)))
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
    tree_motion *motion = link->motion;
    if (motion && motion->joint && fields[REST_POSITION])
        motion->joint->rest_position =
            fields[REST_POSITION]->type == MSGPACK_OBJECT_FLOAT64
                ? fields[REST_POSITION]->via.f64 /* It may be infinite. */
                : decode_number(decoder, fields[REST_POSITION], "rest");
    if (motion && fields[STATIC_FROM])
        motion->static_from = decode_instant(decoder, fields[STATIC_FROM], "static_from");
    if (motion && fields[SPANS])
        apply_spans(decoder, fields[SPANS], tree, motion);
    return id;
}

/* ---- Samples ---- */

static void decode_extras(wire_decoder *decoder, const wire_value *fields, ftree_tree *tree,
                          history_sample *samples, size_t count) {
    size_t scale_count;
    msgpack_object_array parents = decode_array(decoder, fields[PARENTS], "parents", count);
    const ftree_vec3 *scales =
        decode_packed(decoder, decode_required(decoder, fields[SCALES], "scales"), "scales",
                      sizeof *scales, &scale_count);
    if (parents.size != count || scale_count != count) {
        decode_fail(decoder, FTREE_INVALID, "each sample needs a parent and a scale");
        return;
    }
    for (size_t i = 0; i < count; i++) {
        bool same = i > 0 && parents.ptr[i].type == MSGPACK_OBJECT_NIL;
        samples[i].parent =
            same ? samples[i - 1].parent : decode_parent(decoder, &parents.ptr[i], tree);
        samples[i].trs.scale = scales[i];
    }
}

static history_sample *decode_samples(wire_decoder *decoder, const wire_value *fields,
                                      ftree_tree *tree, node_id id, size_t *count) {
    const tree_history *history = &link_of(tree, id)->motion->history;
    const void *rows =
        decode_packed(decoder, fields[SAMPLES], "samples", history_own_row_size(history), count);
    if (*count > HISTORY_MAX_SAMPLES)
        decode_fail(decoder, FTREE_LIMIT, "there are too many samples");
    history_sample *samples = decode_allocate(decoder, *count, sizeof *samples);
    for (size_t i = 0; samples && i < *count; i++) {
        samples[i].parent = link_of(tree, id)->parent;
        if (history_is_joint(history)) {
            const joint_row *row = (const joint_row *)rows + i;
            samples[i].stamp = row->stamp;
            samples[i].position = row->position;
        } else {
            const pose_row *row = (const pose_row *)rows + i;
            samples[i].stamp = row->stamp;
            samples[i].trs = (ftree_trs){row->pose.translation, row->pose.rotation, UNIT_SCALE};
        }
        if (i > 0 && samples[i].stamp <= samples[i - 1].stamp)
            decode_fail(decoder, FTREE_INVALID, "the samples are out of order");
    }
    if (samples && fields[PARENTS])
        decode_extras(decoder, fields, tree, samples, *count);
    return samples;
}

/* Returns the moment that lies this age before `packed`. */
static ftree_time decode_age(wire_decoder *decoder, wire_value field, ftree_time packed) {
    double age = field ? decode_number(decoder, field, "age") : 0;
    return instant_before(packed, duration_nanoseconds(fmax(age, 0)));
}

static void apply_samples(wire_decoder *decoder, const wire_value *fields, ftree_time packed,
                          ftree_tree *tree, node_id id) {
    tree_motion *motion = link_of(tree, id)->motion;
    tree_history *history = &motion->history;
    motion->has_arrival = fields[AGE];
    motion->refreshed = decode_age(decoder, fields[AGE], packed);
    motion->arrival =
        fields[ARRIVAL_AGE] ? decode_age(decoder, fields[ARRIVAL_AGE], packed) : motion->refreshed;
    motion->restored = fields[RESTORED] && decode_bool(decoder, fields[RESTORED], "restored");
    if (!fields[SAMPLES]) {
        history_clear(history);
        return;
    }
    size_t count;
    ftree_time oldest = required_instant(decoder, fields[OLDEST], "oldest");
    ftree_time from = required_instant(decoder, fields[FROM], "from");
    history_sample *samples = decode_samples(decoder, fields, tree, id, &count);
    if (decoder->status != FTREE_OK)
        return;
    history_keep(history, history_count_before(history, oldest),
                 history_count_before(history, from));
    if (!history_add(history, samples, count))
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
    if (fields[GAP_THRESHOLD])
        history->gap_threshold = decode_count(decoder, fields[GAP_THRESHOLD], "gap_threshold");
}

/* ---- Messages ---- */

void replica_remove(ftree_tree *tree, node_id id) {
    tree_link link = link_empty(KIND_TOMBSTONE);
    tree_swap_link(tree, id, &link);
    motion_destroy(link.motion);
}

/* Returns true if the frame had children, which now have no root. */
static bool remove_frame(wire_decoder *decoder, wire_value name, ftree_tree *tree) {
    node_id id = tree_find_frame(tree, decode_text(decoder, name, "removed[]"));
    if (id == NO_NODE)
        return false;
    replica_remove(tree, id);
    return node_at(tree, id)->first_child != NO_NODE;
}

bool replica_apply(wire_decoder *decoder, const replica_changes *changes, ftree_time packed,
                   ftree_tree *tree) {
    bool needs_verify = false;
    for (uint32_t i = 0; i < changes->removed.size; i++)
        needs_verify |= remove_frame(decoder, &changes->removed.ptr[i], tree);
    for (uint32_t i = 0; i < changes->frames.size && decoder->status == FTREE_OK; i++) {
        wire_value fields[KEYS];
        decode_fields(decoder, &changes->frames.ptr[i], "frames[]", keys, ALL_KEYS, fields);
        node_id id = fields[LINK] ? apply_link(decoder, fields, tree, &needs_verify)
                     : fields[FRAME]
                         ? tree_find_frame(tree, decode_text(decoder, fields[FRAME], "frame"))
                         : NO_NODE;
        if (id == NO_NODE)
            decode_fail(decoder, FTREE_INVALID, "a change is for a frame that is not in the copy");
        else if (link_of(tree, id)->motion)
            apply_samples(decoder, fields, packed, tree, id);
        if (id != NO_NODE && changes->on_slot)
            changes->on_slot(changes->context, decoder, id, fields[SLOT], fields[PARENT_IDS]);
        tree->has_parent_changes |=
            id != NO_NODE && motion_changes_parent(link_of(tree, id)->motion);
    }
    if (tree->mimics_are_stale)
        mimics_link(tree);
    tree->is_replica = true;
    tree_collect_tombstones(tree);
    return needs_verify;
}

void replica_verify(wire_decoder *decoder, ftree_tree *tree) {
    uint64_t since = tree_new_mark(tree);
    for (node_id id = 0; id < tree->nodes.count && decoder->status == FTREE_OK; id++) {
        node_id parent = link_of(tree, id)->parent;
        if (parent != NO_NODE &&
            (!is_frame(tree, parent) || tree_find_loop(tree, id, since) != NO_NODE))
            decode_fail(decoder, FTREE_INVALID, "'%s' has no root in the copy", name_of(tree, id));
    }
}
