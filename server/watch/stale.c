#include "server/watch/stale.h"

#include <stdlib.h>

bool stale_add(stale_set *self, stale_frame frame) {
    if (frame.id >= self->range_start && frame.id < self->range_end)
        return true;
    uint32_t at = index_get(&self->by_node, frame.id);
    if (at == INDEX_NONE)
        return array_reserve(&self->entries, self->entries.count + 1) &&
               index_put(&self->by_node, frame.id, (uint32_t)self->entries.count) &&
               array_push(&self->entries, frame);
    stale_frame *known = &self->entries.items[at];
    ASSERT(known->id == frame.id);
    known->link |= frame.link;
    known->from = frame.from < known->from ? frame.from : known->from;
    return true;
}

stale_frame stale_take(stale_set *self) {
    ASSERT(stale_count(self) > 0);
    if (self->range_start < self->range_end)
        return (stale_frame){self->range_start++, true, TIME_MIN};
    stale_frame frame = self->entries.items[self->taken];
    index_remove(&self->by_node, index_hash_of(frame.id), (uint32_t)self->taken++);
    return frame;
}

void stale_clear(stale_set *self) {
    free(self->entries.items);
    index_free(&self->by_node);
    *self = (stale_set){0};
}

size_t stale_bytes(const stale_set *self) {
    return self->entries.capacity * sizeof(stale_frame) +
           self->by_node.capacity * sizeof(index_slot);
}
