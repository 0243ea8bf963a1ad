#include "core/tree/storage/shared_ring.h"

#include <stdlib.h>

/* ---- Sharing ---- */

static uint32_t roomy_capacity(const tree_history *history) {
    return history->count + history->count / 4 + 1;
}

static bool same_stamps(const tree_history *a, const tree_history *b) {
    if (a->count != b->count || a->oldest != b->oldest || a->newest != b->newest)
        return false;
    for (uint32_t i = 0; a->rows != b->rows && i < a->count; i++)
        if (history_stamp(a, i) != history_stamp(b, i))
            return false;
    return true;
}

static bool share(tree_history *const *members, uint32_t count) {
    tree_history lead = *members[0];
    uint32_t capacity = roomy_capacity(&lead), row_size = (1 + count) * (uint32_t)sizeof(double);
    size_t bytes = (size_t)capacity * row_size;
    shared_ring *ring = malloc(sizeof *ring + bytes);
    if (!ring)
        return false;
    *ring = (shared_ring){bytes, count, count};
    *lead.total_bytes += bytes;
    char *rows = (char *)(ring + 1);
    for (uint32_t i = 0; i < lead.count; i++) {
        ftree_time *row = (ftree_time *)(rows + (size_t)i * row_size);
        *row = history_stamp(&lead, i);
        for (uint32_t column = 0; column < count; column++)
            ((double *)(row + 1))[column] = history_position(members[column], i);
    }
    for (uint32_t column = 0; column < count; column++) {
        tree_history *history = members[column];
        history_release_rings(history);
        history->rows = rows;
        history->shared = ring;
        history->first = 0;
        history->capacity = capacity;
        history->row_size = row_size;
        history->position_offset = (1 + column) * (uint32_t)sizeof(double);
    }
    return true;
}

/* True if each history has room, and those that share are all the users of one ring. */
static inline bool can_append(tree_history *const *histories, size_t count, ftree_time horizon) {
    const tree_history *lead = NULL;
    uint32_t users = 0;
    for (size_t i = 0; i < count; i++) {
        const tree_history *history = histories[i];
        bool follows = history->shared && lead;
        if (follows ? history->shared != lead->shared : !history_has_room(history, horizon))
            return false;
        lead = history->shared && !lead ? history : lead;
        users += history->shared != NULL;
    }
    return !lead || users == lead->shared->users;
}

static bool is_well_shared(tree_history *const *members, uint32_t count) {
    const shared_ring *ring = members[0]->shared;
    for (uint32_t i = 1; i < count; i++)
        if (members[i]->shared != ring)
            return false;
    return ring && ring->columns == count && !history_is_sparse(members[0]);
}

/* If memory runs out, it stops part of the way. */
static void rearrange(tree_history *const *histories, size_t count, ftree_time horizon) {
    tree_history *members[MAX_SHARING];
    uint32_t sharing = 0;
    for (size_t i = 0; i < count; i++)
        if (same_stamps(histories[0], histories[i]))
            members[sharing++] = histories[i];
    bool shares = sharing > 1;
    if (shares && !(is_well_shared(members, sharing) && can_append(members, sharing, horizon)) &&
        !share(members, sharing))
        return;
    for (size_t i = 0; i < count; i++) {
        tree_history *history = histories[i];
        bool fits = history->shared ? shares && history->shared == members[0]->shared
                                    : history_has_room(history, horizon);
        if (!fits && !history_resize(history, roomy_capacity(history)))
            return;
    }
}

/* Comparing and copying the samples takes time in proportion to their number. So unless it must, it
 * waits for the moments at which the gap threshold is estimated, which are that far apart. */
bool shared_ring_prepare(tree_history *const *histories, size_t count, ftree_time horizon,
                         size_t budget) {
    ASSERT(count > 0 && count <= MAX_SHARING);
    bool ready = can_append(histories, count, horizon);
    if (ready && histories[0]->writes_since_estimate > 0)
        return true;
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        if (histories[i]->count == HISTORY_MAX_SAMPLES && histories[i]->oldest >= horizon)
            return false;
        most += roomy_capacity(histories[i]) * sizeof(joint_row);
    }
    if (most > budget)
        return ready;
    rearrange(histories, count, horizon);
    return can_append(histories, count, horizon);
}

/* ---- Appending ---- */

static inline void follow(tree_history *history, const tree_history *lead) {
    history->oldest = lead->oldest;
    history->newest = lead->newest;
    history->density = lead->density;
    history->gap_threshold = lead->gap_threshold;
    history->first = lead->first;
    history->count = lead->count;
    history->writes_since_estimate = lead->writes_since_estimate;
}

void shared_ring_append(tree_history *const *histories, const double *positions, size_t count,
                        ftree_time stamp, ftree_time horizon) {
    const tree_history *lead = NULL;
    void *shared_row = NULL;
    for (size_t i = 0; i < count; i++) {
        tree_history *history = histories[i];
        if (history->shared && lead) {
            *history_position_in(history, shared_row) = positions[i];
            follow(history, lead);
            continue;
        }
        void *row = history_begin_append(history, stamp, horizon);
        *history_position_in(history, row) = positions[i];
        history_end_append(history);
        if (history->shared) {
            lead = history;
            shared_row = row;
        }
    }
}
