#include "client/lib/mirror/local_copy.h"

#include "proto/wire/unpack.h"

#include <stdlib.h>

enum {
    DEFINITIONS_AT_ONCE = 4096
};

/* ---- Lifetime ---- */

static void destroy(local_copy *self) {
    if (!self)
        return;
    ftree_tree_destroy(self->tree);
    free(self->frames.items);
    free(self->moving.items);
    free(self->needed.items);
    free(self->is_needed.items);
    free(self->samples.items);
    free(self->instants.items);
    free(self);
}

local_copy *copy_pool_take(copy_pool *pool) {
    local_copy *copy = NULL;
    for (size_t i = 0; !copy && i < POOLED_COPIES; i++)
        copy = atomic_exchange(&pool->idle[i], NULL);
    return copy ? copy : calloc(1, sizeof *copy);
}

void copy_pool_put(copy_pool *pool, local_copy *copy) {
    for (size_t i = 0; copy && i < POOLED_COPIES; i++)
        copy = atomic_exchange(&pool->idle[i], copy);
    destroy(copy);
}

void copy_pool_clear(copy_pool *pool) {
    for (size_t i = 0; i < POOLED_COPIES; i++)
        destroy(atomic_exchange(&pool->idle[i], NULL));
}

bool local_copy_reset(local_copy *self, const mirror_side *side) {
    ftree_tree_destroy(self->tree);
    self->frames.count = self->moving.count = self->shape = 0;
    self->generation = side_new_generation();
    bool created = ftree_tree_create(&side->tree->options, &self->tree, NULL) == FTREE_OK;
    self->side_generation = created ? side->generation : 0;
    return created;
}

/* ---- Definitions. They are copied between trees in the form that the daemon sends. ---- */

static bool apply_definitions(local_copy *self, const open_list *entries) {
    msgpack_zone zone;
    msgpack_object list;
    ftree_error error;
    wire_decoder decoder = {.zone = &zone, .lenient = true, .error = &error};
    list_close(entries);
    if (entries->out->failed || !msgpack_zone_init(&zone, 16 << 10))
        return false;
    bool unpacked = unpack_scanned(entries->out->data, &zone, &list);
    if (unpacked)
        replica_apply(&decoder, &(replica_changes){.frames = list.via.array}, 0, self->tree);
    msgpack_zone_destroy(&zone);
    return unpacked && decoder.status == FTREE_OK;
}

static bool is_defined(const local_copy *self, const mirror_side *side, node_id on_side,
                       node_id in_copy) {
    return in_copy < self->frames.count &&
           self->frames.items[in_copy].shape == side->frames.items[on_side].shape;
}

static node_id find_in_copy(const local_copy *self, const mirror_side *side, node_id on_side) {
    return tree_find_frame(self->tree, name_of(side->tree, on_side));
}

/* Lists the moving frames. Returns false if a frame has not been defined, or memory has run out. */
static bool list_moving(local_copy *self, const mirror_side *side) {
    self->moving.count = 0;
    if (!array_reserve(&self->moving, self->needed.count))
        return false;
    for (size_t i = 0; i < self->needed.count; i++) {
        node_id on_side = self->needed.items[i], in_copy = find_in_copy(self, side, on_side);
        if (!is_defined(self, side, on_side, in_copy))
            return false;
        self->moving.items[self->moving.count].on_side = on_side;
        self->moving.items[self->moving.count].in_copy = in_copy;
        self->moving.count += side->frames.items[on_side].slot != 0;
    }
    return true;
}

static bool define_some(local_copy *self, const mirror_side *side, const node_id *ids,
                        size_t count) {
    wire_buffer packed = {0};
    open_list entries = open_array(&packed);
    node_id stale[DEFINITIONS_AT_ONCE];
    size_t stale_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_defined(self, side, ids[i], find_in_copy(self, side, ids[i])))
            continue;
        stale[stale_count++] = ids[i];
        replica_pack(list_item(&entries), side->tree, ids[i], true, TIME_MAX);
    }
    bool done = apply_definitions(self, &entries);
    buffer_free(&packed);
    while (done && self->frames.count < self->tree->nodes.count)
        done = array_push(&self->frames, (copied_frame){0});
    for (size_t i = 0; done && i < stale_count; i++)
        self->frames.items[find_in_copy(self, side, stale[i])] =
            (copied_frame){.shape = side->frames.items[stale[i]].shape};
    return done;
}

bool local_copy_define(local_copy *self, const mirror_side *side) {
    self->shape = side->shape;
    if (list_moving(self, side))
        return true;
    bool done = true;
    for (size_t at = 0, count; done && at < self->needed.count; at += count) {
        count = self->needed.count - at;
        count = count < DEFINITIONS_AT_ONCE ? count : DEFINITIONS_AT_ONCE;
        done = define_some(self, side, self->needed.items + at, count);
    }
    if (done && list_moving(self, side))
        return true;
    self->side_generation = 0; /* the next reader resets it */
    return false;
}

/* ---- Samples ---- */

static copy_outcome find_parent(local_copy *self, const shared_frame *frame, node_id *id) {
    const char *name = side_parent_name(frame, *id);
    if (!name)
        return COPY_TORN;
    if ((*id = tree_find_node(self->tree, name)) != NO_NODE)
        return COPY_DONE;
    ftree_status status = name[0] == '/' ? tree_intern_removed(self->tree, name, id, NULL)
                                         : tree_intern(self->tree, name, "parent", id, NULL);
    return status == FTREE_OK ? COPY_DONE : status == FTREE_INVALID ? COPY_TORN : COPY_NO_MEMORY;
}

copy_outcome local_copy_append(local_copy *self, const mirror_side *side, const moving_frame *frame,
                               history_sample *samples, size_t count) {
    tree_history *history = local_copy_history(self, frame);
    node_id theirs = NO_NODE, ours = link_of(self->tree, frame->in_copy)->parent;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 ? samples[i].stamp <= samples[i - 1].stamp
                  : history->count > 0 && samples[i].stamp <= history->newest)
            return COPY_TORN;
        if (!history_is_joint(history) && (i == 0 || samples[i].parent != theirs)) {
            ours = theirs = samples[i].parent;
            copy_outcome found = find_parent(self, &side->frames.items[frame->on_side], &ours);
            if (found != COPY_DONE)
                return found;
        }
        samples[i].parent = ours;
    }
    return history_add(history, samples, count) ? COPY_DONE : COPY_NO_MEMORY;
}

void local_copy_annotate(local_copy *self, const mirror_side *side, const moving_frame *frame,
                         const slot_version *version) {
    tree_motion *motion = link_of(self->tree, frame->in_copy)->motion;
    motion->history.gap_threshold = version->gap_threshold;
    motion->has_arrival = version->flags & SLOT_HAS_ARRIVAL;
    motion->restored = version->flags & SLOT_RESTORED;
    motion->arrival = side_our_time(side, version->arrival);
    motion->refreshed = side_our_time(side, version->refreshed);
    self->tree->has_parent_changes |= motion_changes_parent(motion);
}
