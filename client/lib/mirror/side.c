#include "client/lib/mirror/side.h"

#include "proto/wire/limits.h"

#include <stdlib.h>

uint64_t side_new_generation(void) {
    static _Atomic uint64_t last;
    return ++last;
}

static void clear_frame(shared_frame *frame) {
    for (size_t i = 0; i < frame->parent_count; i++)
        free(frame->parents[i].name);
    free(frame->parents);
    *frame = (shared_frame){0};
}

void side_clear(mirror_side *self) {
    ftree_tree_destroy(self->tree);
    segment_unmap(&self->segment);
    for (size_t i = 0; i < self->frames.count; i++)
        clear_frame(&self->frames.items[i]);
    free(self->frames.items);
    *self = (mirror_side){0};
}

/* ---- Changes ---- */

static int compare_parents(const void *left, const void *right) {
    const named_parent *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static void decode_parents(wire_decoder *decoder, wire_value value, shared_frame *frame) {
    msgpack_object_array ids = decode_array(decoder, value, "parent_ids", MAX_VALUES);
    if (!(frame->parents = calloc(ids.size / 2 + 1, sizeof *frame->parents))) {
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
        return;
    }
    for (uint32_t i = 0; i + 1 < ids.size && decoder->status == FTREE_OK; i += 2) {
        named_parent *parent = &frame->parents[frame->parent_count++];
        parent->id = (node_id)decode_count(decoder, &ids.ptr[i], "parent_ids");
        if (!(parent->name = strdup(decode_text(decoder, &ids.ptr[i + 1], "parent_ids"))))
            decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
    }
    qsort(frame->parents, frame->parent_count, sizeof *frame->parents, compare_parents);
}

static void take_slot(void *context, wire_decoder *decoder, node_id id, wire_value slot,
                      wire_value parent_ids) {
    mirror_side *self = context;
    while (self->frames.count <= id)
        if (!array_push(&self->frames, (shared_frame){0})) {
            decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
            return;
        }
    shared_frame *frame = &self->frames.items[id];
    clear_frame(frame);
    frame->shape = self->shape;
    if (!slot || !link_of(self->tree, id)->motion)
        return;
    frame->slot = decode_count(decoder, slot, "slot");
    decode_parents(decoder, decode_required(decoder, parent_ids, "parent_ids"), frame);
}

/* If a larger mapping fails, the old one stays. Readers then ask for the samples over the socket.
 */
static void update_mapping(mirror_side *self, int segment) {
    segment_view larger;
    if ((!side_is_shared(self) || view_header(&self->segment)->size > self->segment.size) &&
        segment_map(&larger, segment)) {
        segment_unmap(&self->segment);
        self->segment = larger;
    }
}

bool side_apply(mirror_side *self, wire_decoder *decoder, const replica_changes *changes,
                ftree_time packed, int segment) {
    replica_changes ours = *changes;
    if (changes->shape && (changes->reset || side_is_shared(self))) {
        update_mapping(self, segment);
        self->shape = changes->shape;
        ours.on_slot = take_slot;
        ours.context = self;
    }
    if (side_is_shared(self) == (changes->shape != 0))
        return replica_apply(decoder, &ours, packed, self->tree);
    decode_fail(decoder, FTREE_INVALID, "its shared memory is missing or cannot be mapped");
    return false;
}

/* ---- Reading ---- */

const char *side_parent_name(const shared_frame *frame, node_id id) {
    const named_parent *found = bsearch(&(named_parent){.id = id}, frame->parents,
                                        frame->parent_count, sizeof *found, compare_parents);
    return found ? found->name : NULL;
}

uint64_t side_last_write(const mirror_side *self, bool partial) {
    if (!side_is_shared(self))
        return 0;
    uint64_t sequence = segment_sequence(&self->segment) & ~(uint64_t)1, last = 0;
    for (node_id id = 0; partial && id < self->frames.count; id++) {
        uint64_t slot = is_frame(self->tree, id) ? self->frames.items[id].slot : 0;
        const slot_version *version = slot ? slot_find(&self->segment, slot, sequence) : NULL;
        last = version && version->sequence > last ? version->sequence : last;
    }
    return partial ? last : sequence;
}
