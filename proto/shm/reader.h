/* A mirror's side of a segment. The daemon may be changing any byte, so these functions check every
 * offset, and what they give counts only if segment_is_unchanged is true afterwards. */
#ifndef PROTO_SHM_READER_H
#define PROTO_SHM_READER_H

#include "proto/shm/layout.h"

/* A zeroed view is unmapped. */
typedef struct segment_view {
    const char *base;
    size_t size; /* at least that of the header */
} segment_view;

/* Maps as much as the daemon now asks for. Returns false if that fails, or if the file is not a
 * sealed segment with our layout. */
bool segment_map(segment_view *view, int fd);
void segment_unmap(segment_view *view);

static inline const segment_header *view_header(const segment_view *view) {
    return (const segment_header *)(const void *)view->base;
}

/* Starts a read. */
static inline uint64_t segment_sequence(const segment_view *view) {
    return atomic_load_explicit(&view_header(view)->sequence, memory_order_acquire);
}

/* Ends a read. Returns true if all of it saw the state at `sequence`. */
static inline bool segment_is_unchanged(const segment_view *view, uint64_t sequence) {
    segment_fence(memory_order_acquire);
    return sequence % 2 == 0 &&
           atomic_load_explicit(&view_header(view)->sequence, memory_order_relaxed) == sequence;
}

static inline bool view_holds(const segment_view *view, uint64_t offset, uint64_t size) {
    return offset % SEGMENT_ALIGNMENT == 0 && offset <= view->size && size <= view->size - offset;
}

/* Returns the slot's version at `sequence`, unchecked, or NULL if the view has no such slot. */
static inline const slot_version *slot_find(const segment_view *view, uint64_t offset,
                                            uint64_t sequence) {
    if (!view_holds(view, offset, sizeof(segment_slot)))
        return NULL;
    const segment_slot *slot = (const segment_slot *)(const void *)(view->base + offset);
    return &slot->versions[slot_current(slot, sequence)];
}

/* Copies the slot's version at `sequence`. Returns false unless all its rows lie in the view. */
bool slot_read(const segment_view *view, uint64_t offset, uint64_t sequence, slot_version *version);

/* These take a version from slot_read. */
ftree_time slot_stamp(const segment_view *view, const slot_version *version, uint32_t position);
history_sample slot_sample(const segment_view *view, const slot_version *version,
                           uint32_t position);
/* Returns the position of the last sample at or before `instant`, or 0 if there is none. */
uint32_t slot_search(const segment_view *view, const slot_version *version, ftree_time instant);

/* Sleeps for up to `seconds`, until the header's `commits` is no longer `seen`. The segment may
 * have been unmapped meanwhile. */
void segment_await_commit(const void *commits, uint32_t seen, double seconds);

#endif
