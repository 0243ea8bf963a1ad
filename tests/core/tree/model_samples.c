#include "tests/core/tree/model_samples.h"

#include "tests/core/tree/model_frame.h"

#include <string.h>

static bool has_samples(const model_frame *frame) {
    for (int i = 0; i < frame->event_count; i++)
        if (!frame->events[i].is_pin)
            return true;
    return false;
}

static void drop_delayed(const model_frame *frame, model_frame *incoming) {
    for (int i = incoming->event_count; frame->overrules && i-- > 0;) {
        const model_event *event = &incoming->events[i];
        ftree_time stamp = event->sample.stamp;
        if (stamp >= frame->overruled_from && stamp <= frame->overruled_until &&
            (real)stamp >= (real)frame->overruled_until - MODEL_HISTORY &&
            (event->parent != frame->parent || event->parent == frame->overruled_parent))
            model_erase(incoming, i);
    }
}

/* Brings back the events from before a jump, if the samples go on from them. */
static bool resume(model_frame *frame, ftree_time first, ftree_time last) {
    if (frame->aside_count == 0)
        return false;
    real reached = (real)frame->aside[frame->aside_count - 1].sample.stamp;
    real step = (real)(first > reached ? first : last) - reached;
    if (last <= reached || last >= model_horizon(frame) || first < reached - MODEL_HISTORY ||
        (step > ((real)model_last_stamp(frame) - reached) / 100 &&
         step > 10 * model_usual_interval(frame->aside, frame->aside_count)))
        return false;
    memcpy(frame->events, frame->aside, sizeof frame->events);
    frame->event_count = frame->aside_count;
    frame->aside_count = 0;
    return true;
}

static int parent_at(const model_frame *frame, ftree_time stamp) {
    int at = model_event_at(frame, stamp);
    for (int i = 0; at == NOBODY && i < frame->event_count; i++)
        at = frame->events[i].is_pin ? NOBODY : i;
    return at == NOBODY ? frame->parent : frame->events[at].parent;
}

static void choose_parents(const model_frame *frame, model_frame *incoming) {
    int parent = frame->parent;
    for (int i = 0; i < incoming->event_count && parent == NOBODY; i++)
        parent = incoming->events[i].parent;
    for (model_event *event = incoming->events; event < incoming->events + incoming->event_count;
         event++) {
        bool late = event->sample.stamp < model_last_stamp(frame);
        if (event->parent == NOBODY)
            event->parent = late ? parent_at(frame, event->sample.stamp) : parent;
        parent = late ? parent : event->parent;
    }
}

/* Keeps the events, and those of the samples that go on from them, in case the jump is a stray. */
static void set_aside(model_frame *frame, const model_frame *incoming) {
    model_frame before = *frame;
    for (int i = 0;
         i < incoming->event_count &&
         (real)incoming->events[i].sample.stamp - MODEL_HISTORY <= model_last_stamp(&before);
         i++)
        model_insert(&before, incoming->events[i]);
    model_expire(&before);
    memcpy(frame->aside, before.events, sizeof frame->aside);
    frame->aside_count = before.event_count;
    frame->confirmations = 0;
}

static void follow_jumps(model_frame *frame, const model_frame *incoming, ftree_time now) {
    real advance = (real)model_last_stamp(incoming) - (real)model_last_stamp(frame);
    if (frame->aside_count > 0 && advance > 0 && ++frame->confirmations == 2)
        frame->aside_count = 0;
    if (frame->aside_count == 0 && has_samples(frame) && advance > MODEL_HISTORY &&
        (real)now - (real)frame->refreshed < advance / 2)
        set_aside(frame, incoming);
}

static bool changes_latest(const model_frame *frame, const model_event *last) {
    if (frame->event_count == 0 || last->sample.stamp != model_last_stamp(frame))
        return last->sample.stamp >= model_last_stamp(frame);
    const model_event *newest = &frame->events[frame->event_count - 1];
    return newest->is_pin || newest->parent != last->parent ||
           exact_distance(exact_sample_matrix(&newest->sample),
                          exact_sample_matrix(&last->sample)) > 0;
}

/* The samples are in order of stamp, and each has a parent or NOBODY. */
static unsigned add_samples(model *world, int id, model_frame *incoming, ftree_time now) {
    model_frame *frame = &world->frames[id];
    drop_delayed(frame, incoming);
    if (incoming->event_count == 0)
        return 0;
    ftree_time first = incoming->events[0].sample.stamp;
    bool resumed = resume(frame, first, model_last_stamp(incoming));
    bool overruled = frame->overrules && first >= frame->overruled_from &&
                     first < (real)frame->overruled_until - MODEL_HISTORY;
    unsigned faults = first < model_horizon(frame) || overruled ? FAULT(FTREE_TOO_OLD) : 0;
    choose_parents(frame, incoming);
    if (incoming->events[0].parent == NOBODY)
        return FAULT(FTREE_INVALID);
    if (!resumed)
        follow_jumps(frame, incoming, now);
    if (changes_latest(frame, &incoming->events[incoming->event_count - 1]))
        frame->refreshed = now;

    for (int i = 0; i < incoming->event_count; i++) {
        model_event event = incoming->events[i];
        faults |= event.parent == id ? FAULT(FTREE_CYCLE) : 0;
        if (event.parent < REMOVED)
            model_ensure(world, event.parent);
        model_insert(frame, event);
    }
    const model_event *newest = &frame->events[frame->event_count - 1];
    bool unpinned = frame->definition.rest == FTREE_REST_STATIC && !newest->is_pin;
    if (unpinned)
        frame->definition.rest = FTREE_REST_NONE;
    frame->links += unpinned || frame->parent != newest->parent;
    frame->parent = newest->parent;
    frame->writes++;
    model_expire(frame);
    return faults;
}

static void gather(const model_write *write, int id, ftree_time stamp, model_frame *incoming) {
    incoming->event_count = 0;
    for (const ftree_sample *given = write->samples; given < write->samples + write->count;
         given++) {
        if (number_of(given->frame) != id)
            continue;
        model_event event = {.parent = number_of(given->parent)};
        event.sample =
            exact_pose_sample(given->has_stamp ? given->stamp : stamp, &given->transform);
        int at = model_event_at(incoming, event.sample.stamp);
        if (!given->parent && at != NOBODY &&
            incoming->events[at].sample.stamp == event.sample.stamp)
            event.parent = incoming->events[at].parent;
        model_insert(incoming, event);
    }
}

unsigned model_publish(model *world, const model_write *write, ftree_time stamp, ftree_time now) {
    unsigned faults = 0;
    for (size_t i = 0; i < write->count; i++) {
        const model_frame *frame = &world->frames[number_of(write->samples[i].frame)];
        ftree_kind kind = frame->exists ? frame->definition.kind : FTREE_ROOT;
        faults |=
            model_fits(&write->samples[i].transform, FTREE_DYNAMIC) ? 0 : FAULT(FTREE_INVALID);
        faults |= kind == FTREE_STATIC || kind == FTREE_JOINT ? FAULT(FTREE_CONFLICT) : 0;
    }
    if (faults)
        return faults;
    for (int id = 0; id < MODEL_NAMES; id++) {
        model_frame incoming, *frame = &world->frames[id];
        gather(write, id, stamp, &incoming);
        if (incoming.event_count == 0)
            continue;
        if (!frame->exists || frame->definition.kind == FTREE_ROOT)
            model_redefine(frame, &(ftree_frame){.kind = FTREE_DYNAMIC, .rest = FTREE_REST_NONE});
        faults |= add_samples(world, id, &incoming, now);
    }
    return faults;
}

/* NaN for a joint that the call does not move. */
static real position_of(const model *world, const model_write *write, int id) {
    const ftree_joint *joint = &world->frames[id].definition.joint;
    for (size_t i = 0; i < write->count; i++)
        if (write->positions[i].joint == joint->name)
            return write->positions[i].position;
    if (!joint->mimic)
        return NAN;
    return joint->multiplier * position_of(world, write, model_find_joint(world, joint->mimic)) +
           joint->offset;
}

unsigned model_set_joints(model *world, const model_write *write, ftree_time stamp,
                          ftree_time now) {
    unsigned faults = 0, named = 0;
    for (size_t i = 0; i < write->count; i++) {
        int id = model_find_joint(world, write->positions[i].joint);
        if (id == NOBODY)
            faults |= FAULT(FTREE_UNKNOWN_JOINT);
        else if (named >> id & 1 || isnan(write->positions[i].position))
            faults |= FAULT(FTREE_INVALID);
        else
            named |= 1U << id;
    }
    for (int id = 0; id < MODEL_NAMES; id++) {
        if (!world->frames[id].exists || world->frames[id].definition.kind != FTREE_JOINT)
            continue;
        real position = position_of(world, write, id);
        model_frame incoming = {.event_count = 1};
        incoming.events[0].sample = exact_joint_sample(stamp, position);
        incoming.events[0].parent = NOBODY;
        faults |= isnan(position) ? 0 : add_samples(world, id, &incoming, now);
    }
    return faults;
}

unsigned model_clear(model *world, int only) {
    for (int id = 0; id < MODEL_NAMES; id++) {
        model_frame *frame = &world->frames[id];
        if ((only != NOBODY && id != only) || frame->event_count == 0)
            continue;
        model_event last = frame->events[frame->event_count - 1];
        frame->event_count = frame->aside_count = 0;
        frame->overrules = false;
        if (last.is_pin)
            model_pin(frame, INT64_MIN, last.pin);
    }
    return only == NOBODY || world->frames[only].exists ? 0 : FAULT(FTREE_UNKNOWN_FRAME);
}
