#include "client/lib/mirror/shared_fetch.h"

/* The daemon may have been changing the version, so check all that the fast paths rely on. */
static inline bool is_sound(const tree_history *history) {
    double span = (double)instant_distance(history->oldest, history->newest);
    return history->count <= history->capacity && history->first < history->capacity &&
           (history->count > 1 || history->oldest == history->newest) && history->density >= 0 &&
           history->density * span <= history->count;
}

static inline bool is_fresh(const shared_fetch *self, const slot_version *version) {
    return self->fresh_from == TIME_MIN ||
           (version->flags & SLOT_HAS_ARRIVAL &&
            side_our_time(self->side, version->refreshed) >= self->fresh_from);
}

static const tree_history *fetch(void *context, node_id id) {
    shared_fetch *self = context;
    const mirror_side *side = self->side;
    const tree_motion *motion = link_of(side->tree, id)->motion;
    const slot_version *version =
        slot_find(&side->segment, side->frames.items[id].slot, self->sequence);
    if (!version || self->count == FETCH_MAX_LINKS || motion_changes_parent(motion) ||
        (version->flags & ~(uint32_t)SLOT_HAS_ARRIVAL) != (motion->joint ? SLOT_JOINT : 0) ||
        !is_fresh(self, version))
        return NULL;
    tree_history *history = &self->histories[self->count++];
    uint64_t rows = version->rows;
    history->oldest = version->oldest;
    history->newest = version->newest;
    history->density = version->density;
    history->gap_threshold = version->gap_threshold;
    history->first = version->first;
    history->count = version->count;
    history->capacity = version->capacity;
    history->row_size = motion->history.row_size;
    history->position_offset = motion->history.position_offset;
    history->extras = NULL;
    history->shared = NULL;
    atomic_signal_fence(memory_order_seq_cst); /* the checks below must read our copy */
    if (history->count == 0)
        return history;
    if (!is_sound(history) ||
        !view_holds(&side->segment, rows, (uint64_t)history->capacity * history->row_size))
        return NULL;
    history->rows = (char *)side->segment.base + rows;
    /* Each frame has a ring of its own here, and old rows are seldom in the cache. */
    if (history->oldest <= self->instant && self->instant < history->newest)
        __builtin_prefetch(history_row(history, history_estimate(history, self->instant)));
    return history;
}

void shared_fetch_start(shared_fetch *self, const mirror_side *side, uint64_t sequence,
                        const ftree_lookup_options *options) {
    self->source = (history_source){fetch, self};
    self->side = side;
    self->sequence = sequence;
    self->count = 0;
    self->instant =
        options && options->time.kind == FTREE_INSTANT ? options->time.instant : TIME_MAX;
    self->fresh_from =
        options && options->max_age > 0
            ? instant_before(tree_now(side->tree), duration_nanoseconds(options->max_age))
            : TIME_MIN;
}
