#include "core/tree/storage/history.h"

#include "core/base/assert.h"
#include "core/tree/storage/interval.h"
#include "core/tree/storage/transform.h"

#include <stdlib.h>
#include <string.h>

enum {
    CACHE_LINE = 64
};

/* ---- Reading ---- */

uint32_t history_search(const tree_history *history, ftree_time instant, uint32_t estimate) {
    uint32_t low = estimate, high = estimate + 1, last = history->count - 1;
    for (uint32_t step = 1; low > 0 && history_stamp(history, low) > instant; step *= 2) {
        high = low;
        low = low > step ? low - step : 0;
    }
    for (uint32_t step = 1; high < last && history_stamp(history, high) <= instant; step *= 2) {
        low = high;
        high = last - high > step ? high + step : last;
    }
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(history_stamp(history, middle) <= instant ? &low : &high) = middle;
    }
    return low;
}

uint32_t history_count_before(const tree_history *history, ftree_time instant) {
    if (instant <= history->oldest)
        return 0;
    if (instant > history->newest)
        return history->count;
    return history_find(history, instant - 1) + 1;
}

history_sample history_get(const tree_history *history, uint32_t position) {
    ASSERT(position < history->count);
    history_sample sample = {.stamp = history_stamp(history, position),
                             .parent = history_parent(history, position)};
    if (history_is_joint(history)) {
        sample.position = history_position(history, position);
        return sample;
    }
    const pose_row *row = history_row(history, position);
    ftree_vec3 scale =
        history->extras ? history->extras[history_slot(history, position)].scale : UNIT_SCALE;
    sample.trs = (ftree_trs){row->pose.translation, row->pose.rotation, scale};
    return sample;
}

void history_copy_row(const tree_history *history, uint32_t position, void *row) {
    if (history_is_joint(history))
        *(joint_row *)row =
            (joint_row){history_stamp(history, position), history_position(history, position)};
    else
        *(pose_row *)row = *(const pose_row *)history_row(history, position);
}

/* ---- Memory ---- */

static size_t bytes_for(const tree_history *history, uint32_t capacity, bool extras) {
    return capacity * (history_own_row_size(history) + (extras ? sizeof(extra_row) : 0));
}

tree_history history_make(bool joint, size_t *total_bytes) {
    return (tree_history){.oldest = TIME_MAX,
                          .newest = TIME_MIN,
                          .gap_threshold = UINT64_MAX,
                          .row_size = joint ? sizeof(joint_row) : sizeof(pose_row),
                          .position_offset = joint ? offsetof(joint_row, position) : 0,
                          .parent = NO_NODE,
                          .extras_until = TIME_MIN,
                          .total_bytes = total_bytes};
}

void history_release_rings(const tree_history *history) {
    shared_ring *shared = history->shared;
    if (shared && --shared->users > 0)
        return;
    size_t bytes = shared ? shared->bytes : bytes_for(history, history->capacity, history->extras);
    ASSERT(*history->total_bytes >= bytes);
    *history->total_bytes -= bytes;
    free(shared ? (void *)shared : history->rows);
    free(history->extras);
}

void history_clear(tree_history *history) {
    history_release_rings(history);
    *history = history_make(history_is_joint(history), history->total_bytes);
}

void history_reset(tree_history *history) {
    history->count = 0;
    history->oldest = TIME_MAX;
    history->newest = TIME_MIN;
}

/* Copies the samples into new rings. The caller frees the old rings. */
static bool allocate_rings(tree_history *history, uint32_t capacity, bool with_extras) {
    ASSERT(capacity >= history->count);
    size_t lines = (bytes_for(history, capacity, false) + CACHE_LINE - 1) / CACHE_LINE;
    char *rows = aligned_alloc(CACHE_LINE, lines * CACHE_LINE);
    extra_row *extras = with_extras ? malloc(capacity * sizeof *extras) : NULL;
    if (!rows || (with_extras && !extras)) {
        free(rows);
        free(extras);
        return false;
    }
    for (uint32_t i = 0; i < history->count; i++) {
        history_copy_row(history, i, rows + (size_t)i * history_own_row_size(history));
        if (extras)
            extras[i] = history->extras ? history->extras[history_slot(history, i)]
                                        : (extra_row){UNIT_SCALE, history->parent};
    }
    history->rows = rows;
    history->shared = NULL;
    history->row_size = history_own_row_size(history);
    history->position_offset = history_is_joint(history) ? offsetof(joint_row, position) : 0;
    history->extras = extras;
    history->first = 0;
    history->capacity = capacity;
    *history->total_bytes += bytes_for(history, capacity, with_extras);
    return true;
}

bool history_copy(tree_history *to, const tree_history *from) {
    *to = *from;
    if (from->count > 0 && allocate_rings(to, from->count, from->extras))
        return true;
    *to = history_make(history_is_joint(from), from->total_bytes);
    return from->count == 0;
}

static bool resize(tree_history *history, uint32_t capacity, bool with_extras) {
    tree_history old = *history;
    if (!allocate_rings(history, capacity, with_extras))
        return false;
    history_release_rings(&old);
    return true;
}

bool history_resize(tree_history *history, uint32_t capacity) {
    return resize(history, capacity, history->extras);
}

/* ---- Writing ---- */

static bool needs_extras(const tree_history *history, uint32_t position) {
    const extra_row *extra = &history->extras[history_slot(history, position)];
    return extra->parent != history->parent || !scale_is_unit(extra->scale);
}

/* Lowers `extras_until` to the last sample that needs the second ring, and returns false if none
 * does. Whether that ring exists decides which code evaluates a lookup, and so how it rounds. It
 * must therefore depend on the samples alone, so that a mirror, which received them in other
 * batches, gives the daemon's answers to the last bit. */
static bool find_last_extra(tree_history *history) {
    uint32_t end = history->extras_until < history->newest
                       ? history_count_before(history, history->extras_until + 1)
                       : history->count;
    while (end > 0 && !needs_extras(history, end - 1))
        end--;
    history->extras_until = end > 0 ? history_stamp(history, end - 1) : TIME_MIN;
    return end > 0;
}

/* A long history is sampled at multiples of the golden ratio, which no period of the stamps can
 * match. */
static __attribute__((noinline)) void estimate_gap_threshold(tree_history *history) {
    uint64_t intervals[MAX_INTERVALS];
    uint32_t total = history->count - 1, count = total < MAX_INTERVALS ? total : MAX_INTERVALS;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t spread = (uint32_t)((uint64_t)(uint32_t)(i * 0x9e3779b9U) * total >> 32);
        intervals[i] = history_interval(history, count == total ? i : spread);
    }
    history->gap_threshold = interval_gap_threshold(intervals, count);
    history->writes_since_estimate = 0;
}

static inline void summarise(tree_history *history) {
    ASSERT(history->count > 0 && history->count <= history->capacity);
    uint32_t last = history->count - 1;
    history->oldest = history_stamp(history, 0);
    history->newest = history_stamp(history, last);
    history->density = last ? last / (double)instant_distance(history->oldest, history->newest) : 0;
    history->parent = history_parent(history, last);
    if (last <= MAX_INTERVALS || history->writes_since_estimate > history->count / 4)
        estimate_gap_threshold(history);
}

/* Brings the summary up to date, and gives back memory that is no longer needed. */
static inline void update_summary(tree_history *history) {
    summarise(history);
    bool has_extras = history->extras && find_last_extra(history);
    if ((history->extras && !has_extras) || (!history->shared && history_is_sparse(history)))
        resize(history, history->count + history->count / 4 + 1, has_extras);
}

void history_adopt(tree_history *history, void *rows, extra_row *extras, uint32_t count,
                   node_id parent) {
    ASSERT(!history->rows && count > 0);
    history->rows = rows;
    history->extras = extras;
    history->extras_until = extras ? TIME_MAX : TIME_MIN;
    history->count = history->capacity = count;
    history->parent = parent;
    *history->total_bytes += bytes_for(history, count, extras);
    summarise(history);
}

static void drop_oldest(tree_history *history, uint32_t count) {
    ASSERT(count <= history->count);
    history->first = history_slot(history, count);
    history->count -= count;
}

void history_keep(tree_history *history, uint32_t begin, uint32_t end) {
    ASSERT(!history->shared);
    ASSERT(end <= history->count);
    if (begin >= end) {
        history_clear(history);
        return;
    }
    history->writes_since_estimate += history->count - (end - begin);
    history->count = end;
    drop_oldest(history, begin);
    update_summary(history);
}

static void put(tree_history *history, uint32_t position, const history_sample *sample) {
    if (history_is_joint(history)) {
        *(joint_row *)history_row(history, position) = (joint_row){sample->stamp, sample->position};
        return;
    }
    const ftree_trs *trs = &sample->trs;
    *(pose_row *)history_row(history, position) =
        (pose_row){sample->stamp, {trs->translation, trs->rotation}};
    if (history->extras)
        history->extras[history_slot(history, position)] = (extra_row){trs->scale, sample->parent};
}

history_plan history_plan_merge(const tree_history *history, const history_sample *samples,
                                size_t count, ftree_time horizon) {
    while (count > HISTORY_MAX_SAMPLES || (count > 0 && samples->stamp < horizon)) {
        samples++;
        count--;
    }
    history_plan plan = {.samples = samples,
                         .count = (uint32_t)count,
                         .expired = history_count_before(history, horizon),
                         .capacity = history->capacity};
    for (size_t i = 0; i < count && !history_is_joint(history); i++)
        plan.has_extras |=
            samples[i].parent != (history->count ? history->parent : samples->parent) ||
            !scale_is_unit(samples[i].trs.scale);

    uint32_t needed = history->count - plan.expired + plan.count;
    if (history->shared) {
        /* A merge writes single rows, so the history needs a ring of its own. */
        plan.capacity = history->count + plan.count + needed / 4;
        plan.growth = bytes_for(history, plan.capacity, false);
        return plan;
    }
    if (needed > plan.capacity)
        plan.capacity = needed + needed / 4;
    plan.growth = bytes_for(history, plan.capacity, history->extras || plan.has_extras) -
                  bytes_for(history, history->capacity, history->extras);
    return plan;
}

bool history_reserve(tree_history *history, const history_plan *plan) {
    return plan->growth == 0 ||
           resize(history, plan->capacity, history->extras || plan->has_extras);
}

/* How many of the samples replace one that is there. */
static uint32_t count_repeats(const tree_history *history, const history_plan *plan) {
    uint32_t repeats = 0;
    for (uint32_t i = 0; i < plan->count && plan->samples[i].stamp <= history->newest; i++) {
        ftree_time stamp = plan->samples[i].stamp;
        repeats += history_stamp(history, history_count_before(history, stamp)) == stamp;
    }
    return repeats;
}

void history_merge(tree_history *history, const history_plan *plan) {
    if (plan->count == 0) {
        history_keep(history, plan->expired, history->count);
        return;
    }
    const history_sample *newest = &plan->samples[plan->count - 1];
    if (plan->has_extras) {
        ftree_time until = newest->stamp > history->newest ? newest->stamp : history->newest;
        history->extras_until = until > history->extras_until ? until : history->extras_until;
    }
    if (history->count == 0)
        history->parent = newest->parent;
    uint32_t repeats = history->count ? count_repeats(history, plan) : 0;
    drop_oldest(history, plan->expired);

    /* Merge from the newest down, so that only the samples after the earliest new one move. */
    uint32_t old = history->count, to = old + plan->count - repeats;
    ASSERT(!history->shared && to <= history->capacity && (history->extras || !plan->has_extras));
    history->count = to;
    history->writes_since_estimate += plan->count;
    for (uint32_t i = plan->count; i-- > 0;) {
        const history_sample *sample = &plan->samples[i];
        while (old > 0 && history_stamp(history, old - 1) >= sample->stamp) {
            history_sample later = history_get(history, --old);
            if (later.stamp > sample->stamp)
                put(history, --to, &later);
        }
        put(history, --to, sample);
    }
    if (history->count > HISTORY_MAX_SAMPLES)
        drop_oldest(history, history->count - HISTORY_MAX_SAMPLES);
    update_summary(history);
}

void *history_begin_append(tree_history *history, ftree_time stamp, ftree_time horizon) {
    ASSERT(!history->extras && stamp > history->newest && history_has_room(history, horizon));
    while (history->count > 0 && history_stamp(history, 0) < horizon)
        drop_oldest(history, 1);
    ftree_time *row = history_row(history, history->count++);
    *row = stamp;
    return row;
}

void history_end_append(tree_history *history) {
    history->writes_since_estimate++;
    update_summary(history);
}

bool history_add(tree_history *history, const history_sample *samples, size_t count) {
    history_plan plan = history_plan_merge(history, samples, count, TIME_MIN);
    if (!history_reserve(history, &plan))
        return false;
    history_merge(history, &plan);
    return true;
}

void history_replace_parent(tree_history *history, node_id from, node_id to) {
    for (uint32_t i = 0; history->extras && i < history->count; i++)
        if (history_parent(history, i) == from)
            history->extras[history_slot(history, i)].parent = to;
    if (history->parent == from)
        history->parent = to;
}
