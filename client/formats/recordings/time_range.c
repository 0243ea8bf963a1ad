#include "client/formats/recordings/time_range.h"

#include "core/base/instant.h"

static void make_absolute(recording_bound *bound, ftree_time first) {
    if (bound->is_relative && __builtin_add_overflow(first, bound->time, &bound->time))
        bound->time = first > 0 ? TIME_MAX : TIME_MIN;
}

static bool accept_stamp(time_range *range, ftree_time stamp) {
    if (!range->has_stamps) {
        make_absolute(&range->from, stamp);
        make_absolute(&range->to, stamp);
        range->oldest = range->newest = stamp;
        range->has_stamps = true;
    }
    range->oldest = stamp < range->oldest ? stamp : range->oldest;
    range->newest = stamp > range->newest ? stamp : range->newest;
    range->is_past_end = range->to.is_set && stamp > range->to.time;
    bool matches = !range->is_past_end && (!range->from.is_set || stamp >= range->from.time);
    range->has_match |= matches;
    return matches;
}

static void announce_once(time_range *range) {
    if (!range->is_announced)
        range->next->message(range->next->context, &range->message);
    range->is_announced = true;
}

static void on_message(void *context, const recording_message *message) {
    time_range *range = context;
    range->message = *message;
    range->is_announced = false;
}

/* A static transform's own stamp is often 0 or on another clock, so its position in the recording
 * decides whether it comes after the range. */
static void on_transform(void *context, const tf_transform *transform) {
    time_range *range = context;
    if (transform->is_static ? range->is_past_end : !accept_stamp(range, transform->stamp))
        return;
    announce_once(range);
    range->next->transform(range->next->context, transform);
}

static void on_position(void *context, const char *joint, double position, ftree_time stamp) {
    time_range *range = context;
    if (!accept_stamp(range, stamp))
        return;
    announce_once(range);
    range->next->position(range->next->context, joint, position, stamp);
}

static void on_notice(void *context, const char *text) {
    const recording_sink *next = ((time_range *)context)->next;
    next->notice(next->context, text);
}

static bool is_stopped(void *context) {
    const recording_sink *next = ((time_range *)context)->next;
    return next->stopped(next->context);
}

static bool has_joints(void *context) {
    const recording_sink *next = ((time_range *)context)->next;
    return next->has_joints && next->has_joints(next->context);
}

recording_sink time_range_start(time_range *range, const recording_options *options,
                                const recording_sink *next) {
    *range = (time_range){.next = next, .from = options->from, .to = options->to};
    if (!range->from.is_set && !range->to.is_set)
        return *next;
    return (recording_sink){.message = on_message,
                            .transform = on_transform,
                            .notice = on_notice,
                            .stopped = is_stopped,
                            .context = range,
                            .has_joints = has_joints,
                            .position = on_position};
}
