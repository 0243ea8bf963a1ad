#include "core/tree/storage/health.h"

/* One late sample is ordinary. The clock has gone back if a few follow each other while nothing
 * newer arrives, or if two do so far behind. */
#define LATE_STREAK 5
#define FAR_BEHIND (SECOND / 2)

uint32_t event_count(const event_counter *event, ftree_time now) {
    return instant_before(now, HEALTH_MEMORY) > event->last ? 0 : event->count;
}

void event_add(event_counter *event, ftree_time now) {
    uint32_t count = event_count(event, now);
    *event = (event_counter){count < UINT32_MAX ? count + 1 : count, now};
}

void health_record_parent(motion_health *health, node_id parent, ftree_time now) {
    if (parent == health->last_parent)
        return;
    if (parent == health->other_parent)
        event_add(&health->parent_returns, now);
    health->other_parent = health->last_parent;
    health->last_parent = parent;
}

void health_record_late(motion_health *health, ftree_time stamp, uint32_t count, ftree_time newest,
                        ftree_time now) {
    bool continues = newest == health->late_newest && stamp > health->late_stamp;
    health->late_count = (continues ? health->late_count : 0) + count;
    health->late_stamp = stamp;
    health->late_newest = newest;
    if (health->late_count < (instant_distance(stamp, newest) > FAR_BEHIND ? 2 : LATE_STREAK))
        return;
    if (event_count(&health->clock_resets, now) == 0 || health->reset_from != newest) {
        health->reset_from = newest;
        health->reset_to = stamp;
    }
    event_add(&health->clock_resets, now);
}

void health_record_jump(motion_health *health, ftree_time from, ftree_time to, ftree_time now) {
    health->jump_from = from;
    health->jump_to = to;
    event_add(&health->jumps, now);
}
