#include "core/tree/read/warnings.h"

#include <stdarg.h>
#include <stdio.h>

/* A joint is reported if it exceeds a limit by more than this share of its range, and by more than
 * the margin for its type. */
#define LIMIT_SHARE 0.1
#define LIMIT_MARGIN_RADIANS 0.1
#define LIMIT_MARGIN_METRES 0.01

typedef struct inspection {
    const ftree_tree *tree;
    node_id id;
    const ftree_frame_info *info;
    const motion_health *health;
    clock_survey *clocks;
    ftree_time now;
    char *evidence;
} inspection;

/* Writes the evidence, and returns true. Evidence does not quote ages, so that two listings of an
 * unchanged tree are equal. */
__attribute__((format(printf, 2, 3))) static bool report(const inspection *frame,
                                                         const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(frame->evidence, EVIDENCE_SIZE, format, arguments);
    va_end(arguments);
    return true;
}

static bool check_silent(const inspection *frame) {
    const ftree_frame_info *info = frame->info;
    if (!link_is_silent(link_of(frame->tree, frame->id), frame->now))
        return false;
    if (info->samples == 0)
        return report(frame, "it has no sample and no rest pose");
    if (info->restored)
        return report(frame, "its only sample is from before a restart");
    return report(frame, "no sample has come since the one stamped %s s",
                  format_seconds(info->newest).text);
}

static bool check_publishers(const inspection *frame) {
    const ftree_frame_info *info = frame->info;
    return info->publisher_count > 1 &&
           report(frame, "both '%s' and '%s' have published it in the last 5 s",
                  info->publishers[0], info->publishers[1]);
}

static bool check_parents(const inspection *frame) {
    const motion_health *health = frame->health;
    return event_count(&health->parent_returns, frame->now) >= 2 &&
           report(frame, "its parent keeps changing between '%s' and '%s'",
                  name_trim(name_of(frame->tree, health->other_parent)),
                  name_trim(name_of(frame->tree, health->last_parent)));
}

static bool check_clocks(const inspection *frame) {
    node_id other = clocks_find_other(frame->clocks, frame->tree, frame->id, frame->now);
    return other != NO_NODE &&
           report(frame, "its newest stamp is %s s, but that of '%s' in the same tree is %s s",
                  format_seconds(frame->info->newest).text, name_of(frame->tree, other),
                  format_seconds(link_of(frame->tree, other)->motion->history.newest).text);
}

static bool check_reset(const inspection *frame) {
    const motion_health *health = frame->health;
    return event_count(&health->clock_resets, frame->now) > 0 &&
           report(frame, "its stamps went back from %s s to about %s s, and went on from there",
                  format_seconds(health->reset_from).text, format_seconds(health->reset_to).text);
}

static bool check_jump(const inspection *frame) {
    const motion_health *health = frame->health;
    return event_count(&health->jumps, frame->now) > 0 &&
           report(frame, "its stamps jumped from %s s to %s s",
                  format_seconds(health->jump_from).text, format_seconds(health->jump_to).text);
}

static bool check_repeats(const inspection *frame) {
    uint32_t count = event_count(&frame->health->repeated_stamps, frame->now);
    return count >= 2 && report(frame, "%u samples had the same stamp as the one before", count);
}

static bool check_limits(const inspection *frame) {
    const ftree_joint *joint = &frame->info->frame.joint;
    bool has_range = joint->has_lower && joint->has_upper;
    /* A URDF that states no limits has 0 for both. */
    if (frame->info->frame.kind != FTREE_JOINT || joint->type == FTREE_CONTINUOUS ||
        frame->info->samples == 0 || (has_range && joint->upper <= joint->lower))
        return false;
    bool slides = joint->type == FTREE_PRISMATIC;
    double margin = fmax(has_range ? LIMIT_SHARE * (joint->upper - joint->lower) : 0,
                         slides ? LIMIT_MARGIN_METRES : LIMIT_MARGIN_RADIANS);
    double position = frame->info->position;
    bool below = joint->has_lower && position < joint->lower - margin;
    bool above = joint->has_upper && position > joint->upper + margin;
    return (below || above) &&
           report(frame, "the joint '%s' is at %.6g %s, and its %s limit is %.6g", joint->name,
                  position, slides ? "m" : "rad", below ? "lower" : "upper",
                  below ? joint->lower : joint->upper);
}

static const struct warning_kind {
    const char *code;
    bool (*check)(const inspection *frame);
    const char *advice;
} kinds[] = {
    {"silent", check_silent,
     "Check that its publisher is running and connected. Readers can refuse old poses with "
     "'max_age'."},
    {"two_publishers", check_publishers,
     "Stop one of the publishers, or give each a frame of its own."},
    {"two_parents", check_parents,
     "A frame has one parent at a time. Publish one of the two transforms the other way round, or "
     "under another name."},
    {"two_clocks", check_clocks,
     "Use the same clock for every frame of the tree. Simulated time and wall time cannot be "
     "mixed."},
    {"clock_went_back", check_reset,
     "If a simulator or a replay has restarted, clear the history. Otherwise check the publisher's "
     "clock."},
    {"stamp_jumped", check_jump,
     "Check the publisher's clock, and that its stamps are in nanoseconds."},
    {"repeated_stamps", check_repeats,
     "Give each sample the time at which it was measured. A sample replaces any other with the "
     "same stamp."},
    {"beyond_limit", check_limits,
     "Send radians and metres, not degrees or millimetres, or correct the joint's limits."},
};
_Static_assert(sizeof kinds / sizeof *kinds == WARNING_KINDS, "WARNING_KINDS counts the rows");

void warnings_find(const ftree_tree *tree, node_id id, const ftree_frame_info *info,
                   clock_survey *clocks, ftree_time now, frame_warnings *warnings) {
    inspection frame = {tree, id, info, &link_of(tree, id)->motion->health, clocks, now, NULL};
    warnings->count = 0;
    for (size_t i = 0; i < WARNING_KINDS; i++) {
        frame.evidence = warnings->evidence[i];
        if (kinds[i].check(&frame))
            warnings->items[warnings->count++] = (ftree_warning){kinds[i].code, frame.evidence};
    }
}

const char *ftree_warning_advice(const char *code) {
    for (size_t i = 0; code && i < WARNING_KINDS; i++)
        if (strcmp(kinds[i].code, code) == 0)
            return kinds[i].advice;
    return NULL;
}
