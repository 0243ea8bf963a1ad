/* Counts the odd things that a frame's publishers have done lately, from which its warnings are
 * derived. Times are on the monotonic clock. */
#ifndef CORE_TREE_STORAGE_HEALTH_H
#define CORE_TREE_STORAGE_HEALTH_H

#include "core/tree/storage/history.h"

/* An event is forgotten when it has not recurred for this long. */
#define HEALTH_MEMORY (30 * SECOND)

typedef struct event_counter {
    uint32_t count;
    ftree_time last;
} event_counter;

typedef struct motion_health {
    event_counter parent_returns, repeated_stamps, clock_resets, jumps;
    node_id last_parent, other_parent;  /* of the last sample to arrive, and the one before that */
    uint64_t late_count;                /* consecutive late samples with rising stamps */
    ftree_time late_stamp, late_newest; /* the last of those, and the newest stamp at that time */
    ftree_time reset_from, reset_to, jump_from, jump_to;
} motion_health;

#define HEALTHY ((motion_health){.last_parent = NO_NODE, .other_parent = NO_NODE})

/* Returns how often the event has happened since it was last forgotten. */
uint32_t event_count(const event_counter *event, ftree_time now);
void event_add(event_counter *event, ftree_time now);

void health_record_parent(motion_health *health, node_id parent, ftree_time now);
/* Records `count` samples, accepted or not, of which the last is at `stamp`, before `newest`. */
void health_record_late(motion_health *health, ftree_time stamp, uint32_t count, ftree_time newest,
                        ftree_time now);
void health_record_jump(motion_health *health, ftree_time from, ftree_time to, ftree_time now);

#endif
