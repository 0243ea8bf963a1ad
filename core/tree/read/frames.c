#include "core/tree/read/frames.h"

#include "core/tree/read/warnings.h"
#include "core/tree/storage/definition.h"

/* The last publisher is always listed, and others are if they wrote within this time. */
#define RECENT (5 * SECOND)

static void describe_motion(const ftree_tree *tree, const tree_motion *motion, ftree_time now,
                            ftree_frame_info *info, const char **publishers) {
    const tree_history *history = &motion->history;
    info->samples = history->count;
    info->restored = motion->restored;
    if (history->count > 0) {
        info->oldest = history->oldest;
        info->newest = history->newest;
        info->rate = history->density * SECOND;
    }
    if (motion->joint)
        info->position = history->count ? history_get(history, history->count - 1).position
                                        : motion->joint->rest_position;
    if (!motion->has_arrival || !tree->options.monotonic_clock)
        return;
    info->age =
        now > motion->arrival ? duration_seconds(instant_distance(motion->arrival, now)) : 0;
    for (size_t i = 0; i < motion->publishers.count; i++) {
        const tree_publisher *publisher = &motion->publishers.items[i];
        if (publisher->arrival == motion->arrival || publisher->arrival > now - RECENT)
            publishers[info->publisher_count++] = publisher->name;
    }
}

void frames_describe(const ftree_tree *tree, node_id id, clock_survey *clocks,
                     ftree_frame_fn *on_frame, void *context) {
    const tree_link *link = link_of(tree, id);
    const char *publishers[MOTION_MAX_PUBLISHERS];
    ftree_frame_info info = {.frame = definition_of(tree, id), .age = -1, .publishers = publishers};
    if (link->kind == FTREE_DYNAMIC && (info.frame.rest = link_rest(link)) == FTREE_REST_NONE)
        info.frame.transform = ftree_rigid(ftree_pose_identity());
    bool moves = link->kind == FTREE_DYNAMIC || link->kind == FTREE_JOINT;
    ftree_time now = moves ? tree_now(tree) : 0;
    if (moves)
        describe_motion(tree, link->motion, now, &info, publishers);
    frame_warnings warnings;
    if (moves && !tree->is_replica) {
        warnings_find(tree, id, &info, clocks, now, &warnings);
        info.warnings = warnings.items;
        info.warning_count = warnings.count;
    }
    on_frame(context, &info);
}

void ftree_tree_frames(const ftree_tree *tree, ftree_frame_fn *on_frame, void *context) {
    clock_survey clocks = {0};
    for (node_id id = 0; id < tree->nodes.count; id++)
        if (is_frame(tree, id))
            frames_describe(tree, id, &clocks, on_frame, context);
    clocks_free(&clocks);
}
