#include "tests/core/tree/fixture.h"
#include "tests/core/tree/model.h"

#include <string.h>

/* ---- Events ---- */

static ftree_time last_stamp(const model_frame *frame) {
    return frame->event_count ? frame->events[frame->event_count - 1].sample.stamp : INT64_MIN;
}

static ftree_time newest_sample(const model_frame *frame) {
    for (int i = frame->event_count; i-- > 0;)
        if (!frame->events[i].is_pin)
            return frame->events[i].sample.stamp;
    return INT64_MIN;
}

static void erase(model_frame *frame, int at) {
    memmove(&frame->events[at], &frame->events[at + 1],
            (size_t)(--frame->event_count - at) * sizeof(model_event));
}

/* A sample replaces all that has its stamp, and a pin only a pin. */
static void insert(model_frame *frame, model_event event) {
    for (int i = frame->event_count; i-- > 0;)
        if (frame->events[i].sample.stamp == event.sample.stamp &&
            (!event.is_pin || frame->events[i].is_pin))
            erase(frame, i);
    expect(frame->event_count < MODEL_MAX_EVENTS, "the model is full");
    int at = frame->event_count++;
    for (; at > 0 && frame->events[at - 1].sample.stamp > event.sample.stamp; at--)
        frame->events[at] = frame->events[at - 1];
    frame->events[at] = event;
}

static real horizon_of(const model_frame *frame) {
    return (real)last_stamp(frame) - MODEL_HISTORY;
}

static void expire(model_frame *frame) {
    while (frame->event_count > 1 &&
           (frame->events[0].is_pin ? frame->events[1].sample.stamp <= horizon_of(frame)
                                    : frame->events[0].sample.stamp < horizon_of(frame)))
        erase(frame, 0);
}

static void pin(model_frame *frame, ftree_time stamp, exact_matrix matrix) {
    insert(frame, (model_event){{.stamp = stamp}, matrix, true, frame->parent});
    frame->definition.rest = FTREE_REST_STATIC;
}

/* ---- Shape ---- */

static void redefine(model_frame *frame, const ftree_frame *definition) {
    frame->exists = true;
    frame->reparented = false;
    frame->definition = *definition;
    frame->parent = number_of(definition->parent);
    frame->event_count = frame->aside_count = 0;
    frame->overrules = false;
    frame->links++;
    if (definition->kind == FTREE_STATIC || definition->rest == FTREE_REST_STATIC)
        pin(frame, INT64_MIN, exact_of(&definition->transform));
}

static void make_root(model_frame *frame) {
    redefine(frame, &(ftree_frame){.kind = FTREE_ROOT});
}

static void ensure(model *world, int id) {
    if (id != NOBODY && !world->frames[id].exists)
        make_root(&world->frames[id]);
}

/* Returns true if one of the events was under a frame that is being removed. */
static bool orphan(model_event *events, int count, const bool *doomed) {
    bool any = false;
    for (int i = 0; i < count; i++) {
        if (events[i].parent >= REMOVED || !doomed[events[i].parent])
            continue;
        events[i].parent += REMOVED;
        any = true;
    }
    return any;
}

static void remove_all(model *world, const bool *doomed) {
    for (int i = 0; i < MODEL_NAMES; i++) {
        model_frame *frame = &world->frames[i];
        if (doomed[i]) {
            make_root(frame);
            frame->exists = false;
        }
        frame->links += orphan(frame->events, frame->event_count, doomed) +
                        orphan(frame->aside, frame->aside_count, doomed);
    }
}

static unsigned judge_joint(const model *world, const model *before, int id) {
    const ftree_joint *joint = &world->frames[id].definition.joint;
    if (model_find_joint(world, joint->name) != id)
        return FAULT(FTREE_CONFLICT);
    for (int steps = 0; joint->mimic; steps++) {
        int leader = model_find_joint(world, joint->mimic);
        if (leader == NOBODY)
            return FAULT(model_find_joint(before, joint->mimic) == NOBODY ? FTREE_UNKNOWN_JOINT
                                                                          : FTREE_CONFLICT);
        if (steps == MODEL_NAMES)
            return FAULT(FTREE_CYCLE);
        joint = &world->frames[leader].definition.joint;
    }
    return 0;
}

static unsigned judge_loops(const model *world) {
    for (int i = 0; i < MODEL_NAMES; i++)
        if (world->frames[i].exists && model_is_under(world, world->frames[i].parent, i))
            return FAULT(FTREE_CYCLE);
    return 0;
}

static unsigned judge(const model *world, const model *before) {
    unsigned faults = judge_loops(world), count = 0;
    for (int i = 0; i < MODEL_NAMES; i++) {
        count += world->frames[i].exists;
        if (world->frames[i].exists && world->frames[i].definition.kind == FTREE_JOINT)
            faults |= judge_joint(world, before, i);
    }
    return faults | (count > MODEL_MAX_FRAMES ? FAULT(FTREE_LIMIT) : 0);
}

static bool fits(const ftree_transform *transform, ftree_kind kind) {
    exact_matrix matrix = exact_of(transform);
    if (isnan(matrix.m[0][3]))
        return false;
    return kind == FTREE_JOINT ? exact_is_rigid(matrix)
                               : kind != FTREE_DYNAMIC || !exact_is_sheared(matrix);
}

static bool same_joint(const ftree_joint *a, const ftree_joint *b) {
    return a->name == b->name && a->type == b->type && a->axis.x == b->axis.x &&
           a->mimic == b->mimic && (!a->mimic || a->offset == b->offset);
}

static bool is_unchanged(const model_frame *frame, const ftree_frame *wanted) {
    const ftree_frame *had = &frame->definition;
    if (!frame->exists || had->kind != wanted->kind || wanted->kind == FTREE_ROOT)
        return frame->exists && had->kind == wanted->kind;
    if (wanted->rest == FTREE_REST_NONE)
        return model_rest(frame) == FTREE_REST_NONE && frame->parent == number_of(wanted->parent);
    ftree_rest rest = frame->event_count ? had->rest : model_rest(frame);
    return !frame->reparented && had->parent == wanted->parent &&
           (wanted->kind != FTREE_DYNAMIC || rest == wanted->rest) &&
           exact_distance(exact_of(&had->transform), exact_of(&wanted->transform)) == 0 &&
           (wanted->kind != FTREE_JOINT || same_joint(&had->joint, &wanted->joint));
}

static bool keeps_samples(const model_frame *frame, const ftree_frame *wanted) {
    const ftree_frame *had = &frame->definition;
    const ftree_joint *a = &had->joint, *b = &wanted->joint;
    if (!frame->exists || had->kind != wanted->kind || frame->event_count == 0)
        return false;
    if (wanted->kind == FTREE_JOINT)
        return a->name == b->name && (a->type == FTREE_PRISMATIC) == (b->type == FTREE_PRISMATIC) &&
               a->mimic == b->mimic && (!a->mimic || a->offset == b->offset);
    return wanted->kind == FTREE_DYNAMIC && had->rest != FTREE_REST_STATIC &&
           wanted->rest != FTREE_REST_STATIC && frame->parent == number_of(wanted->parent);
}

static void redefine_keeping_samples(model_frame *frame, const ftree_frame *definition) {
    frame->definition = *definition;
    frame->parent = number_of(definition->parent);
    frame->reparented = false;
    frame->links++;
    for (int i = 0; i < MODEL_MAX_EVENTS && definition->kind == FTREE_JOINT; i++)
        frame->events[i].parent = frame->aside[i].parent = frame->parent;
}

static unsigned set(model *world, const model_write *write) {
    bool named[MODEL_NAMES] = {0}, doomed[MODEL_NAMES] = {0};
    for (size_t i = 0; i < write->count; i++) {
        const ftree_frame *frame = &write->frames[i];
        int id = number_of(frame->name);
        bool has_transform = frame->kind != FTREE_ROOT && frame->rest != FTREE_REST_NONE;
        if (named[id] || (has_transform && !fits(&frame->transform, frame->kind)))
            return FAULT(FTREE_INVALID);
        named[id] = true;
        model_frame *present = &world->frames[id];
        bool changes = !is_unchanged(present, frame);
        if (changes && write->keep_samples && keeps_samples(present, frame))
            redefine_keeping_samples(present, frame);
        else if (changes)
            redefine(present, frame);
        ensure(world, number_of(frame->parent));
    }
    int top = number_of(write->frame);
    if (top == NOBODY || judge_loops(world))
        return 0;
    if (!world->frames[top].exists)
        return FAULT(FTREE_UNKNOWN_FRAME);
    for (int i = 0; i < MODEL_NAMES; i++) {
        doomed[i] = i != top && world->frames[i].exists && model_is_under(world, i, top);
        for (int j = 0; j < MODEL_NAMES; j++)
            doomed[i] &= !(named[j] && model_is_under(world, j, i));
    }
    remove_all(world, doomed);
    return 0;
}

static unsigned remove_frame(model *world, int id, bool recursive) {
    if (!world->frames[id].exists)
        return FAULT(FTREE_UNKNOWN_FRAME);
    bool doomed[MODEL_NAMES];
    int count = 0;
    for (int i = 0; i < MODEL_NAMES; i++)
        count += doomed[i] = world->frames[i].exists && model_is_under(world, i, id);
    remove_all(world, doomed);
    return count > 1 && !recursive ? FAULT(FTREE_CONFLICT) : 0;
}

static void overrule(model_frame *frame, ftree_time stamp) {
    bool by_aside = frame->aside_count > 0 && stamp == INT64_MIN;
    const model_event *events = by_aside ? frame->aside : frame->events;
    int last = (by_aside ? frame->aside_count : frame->event_count) - 1;
    while (last >= 0 && events[last].is_pin)
        last--;
    bool overlaps = frame->overrules && stamp <= frame->overruled_until;
    if (overlaps && stamp < frame->overruled_from)
        frame->overruled_from = stamp;
    if (last < 0 || events[last].sample.stamp < stamp ||
        events[last].sample.stamp <= (frame->overrules ? frame->overruled_until : INT64_MIN))
        return;
    frame->overruled_from = overlaps ? frame->overruled_from : stamp;
    frame->overruled_until = events[last].sample.stamp;
    frame->overruled_parent = events[last].parent;
    frame->overrules = true;
}

static unsigned reparent(model *world, int id, int parent, const model_write *write,
                         ftree_time now) {
    const ftree_write_options *options = &write->options;
    model_frame *frame = &world->frames[id];
    ftree_kind kind = frame->definition.kind;
    if (!frame->exists || !world->frames[parent].exists)
        return FAULT(FTREE_UNKNOWN_FRAME);
    if (kind == FTREE_ROOT || kind == FTREE_JOINT)
        return FAULT(FTREE_CONFLICT);
    if (model_is_under(world, parent, id))
        return FAULT(FTREE_CYCLE);
    ftree_lookup_options at = write->lookup;
    if (options->has_stamp && at.time.kind == FTREE_LATEST)
        at.time = ftree_at(options->stamp);
    model_answer kept = model_lookup(world, parent, id, &at, now);
    if (kept.faults)
        return kept.faults;
    if (kept.ancestor == id)
        return FAULT(FTREE_CYCLE);
    if (kind == FTREE_DYNAMIC && exact_is_sheared(kept.matrix))
        return FAULT(FTREE_SHEARED);

    ftree_time stamp = options->has_stamp ? options->stamp : INT64_MIN;
    int last = stamp > INT64_MIN ? model_event_at(frame, stamp) : NOBODY;
    overrule(frame, stamp);
    frame->aside_count = 0;
    bool measured = last != NOBODY && !frame->events[last].is_pin && stamp <= newest_sample(frame);
    if (measured)
        insert(frame, (model_event){.sample = model_sample_at(world, frame, stamp, FTREE_LINEAR),
                                    .parent = frame->events[last].parent});
    frame->event_count = last == NOBODY ? 0 : model_event_at(frame, stamp) + 1;
    frame->parent = parent;
    frame->reparented = true;
    frame->links++;
    pin(frame, stamp, kept.matrix);
    expire(frame);
    return 0;
}

/* ---- Samples ---- */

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
            erase(incoming, i);
    }
}

/* Brings back the events from before a jump, if the samples go on from them. */
static bool resume(model_frame *frame, ftree_time first, ftree_time last) {
    if (frame->aside_count == 0)
        return false;
    real reached = (real)frame->aside[frame->aside_count - 1].sample.stamp;
    real step = (real)(first > reached ? first : last) - reached;
    if (last <= reached || last >= horizon_of(frame) || first < reached - MODEL_HISTORY ||
        (step > ((real)last_stamp(frame) - reached) / 100 &&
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
        bool late = event->sample.stamp < last_stamp(frame);
        if (event->parent == NOBODY)
            event->parent = late ? parent_at(frame, event->sample.stamp) : parent;
        parent = late ? parent : event->parent;
    }
}

/* Keeps the events, and those of the samples that go on from them, in case the jump is a stray. */
static void set_aside(model_frame *frame, const model_frame *incoming) {
    model_frame before = *frame;
    for (int i = 0; i < incoming->event_count &&
                    (real)incoming->events[i].sample.stamp - MODEL_HISTORY <= last_stamp(&before);
         i++)
        insert(&before, incoming->events[i]);
    expire(&before);
    memcpy(frame->aside, before.events, sizeof frame->aside);
    frame->aside_count = before.event_count;
    frame->confirmations = 0;
}

static void follow_jumps(model_frame *frame, const model_frame *incoming, ftree_time now) {
    real advance = (real)last_stamp(incoming) - (real)last_stamp(frame);
    if (frame->aside_count > 0 && advance > 0 && ++frame->confirmations == 2)
        frame->aside_count = 0;
    if (frame->aside_count == 0 && has_samples(frame) && advance > MODEL_HISTORY &&
        (real)now - (real)frame->refreshed < advance / 2)
        set_aside(frame, incoming);
}

static bool changes_latest(const model_frame *frame, const model_event *last) {
    if (frame->event_count == 0 || last->sample.stamp != last_stamp(frame))
        return last->sample.stamp >= last_stamp(frame);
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
    bool resumed = resume(frame, first, last_stamp(incoming));
    bool overruled = frame->overrules && first >= frame->overruled_from &&
                     first < (real)frame->overruled_until - MODEL_HISTORY;
    unsigned faults = first < horizon_of(frame) || overruled ? FAULT(FTREE_TOO_OLD) : 0;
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
            ensure(world, event.parent);
        insert(frame, event);
    }
    const model_event *newest = &frame->events[frame->event_count - 1];
    bool unpinned = frame->definition.rest == FTREE_REST_STATIC && !newest->is_pin;
    if (unpinned)
        frame->definition.rest = FTREE_REST_NONE;
    frame->links += unpinned || frame->parent != newest->parent;
    frame->parent = newest->parent;
    frame->writes++;
    expire(frame);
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
        insert(incoming, event);
    }
}

static unsigned publish(model *world, const model_write *write, ftree_time stamp, ftree_time now) {
    unsigned faults = 0;
    for (size_t i = 0; i < write->count; i++) {
        const model_frame *frame = &world->frames[number_of(write->samples[i].frame)];
        ftree_kind kind = frame->exists ? frame->definition.kind : FTREE_ROOT;
        faults |= fits(&write->samples[i].transform, FTREE_DYNAMIC) ? 0 : FAULT(FTREE_INVALID);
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
            redefine(frame, &(ftree_frame){.kind = FTREE_DYNAMIC, .rest = FTREE_REST_NONE});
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

static unsigned set_joints(model *world, const model_write *write, ftree_time stamp,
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

static unsigned clear(model *world, int only) {
    for (int id = 0; id < MODEL_NAMES; id++) {
        model_frame *frame = &world->frames[id];
        if ((only != NOBODY && id != only) || frame->event_count == 0)
            continue;
        model_event last = frame->events[frame->event_count - 1];
        frame->event_count = frame->aside_count = 0;
        frame->overrules = false;
        if (last.is_pin)
            pin(frame, INT64_MIN, last.pin);
    }
    return only == NOBODY || world->frames[only].exists ? 0 : FAULT(FTREE_UNKNOWN_FRAME);
}

static unsigned change(model *world, const model_write *write, ftree_time now) {
    ftree_time stamp = write->options.has_stamp ? write->options.stamp : now;
    int id = number_of(write->frame);
    switch (write->kind) {
    case WRITE_SET:
        return set(world, write);
    case WRITE_REPARENT:
        return reparent(world, id, number_of(write->parent), write, now);
    case WRITE_REMOVE:
        return remove_frame(world, id, write->recursive);
    case WRITE_PUBLISH:
        return publish(world, write, stamp, now);
    case WRITE_SET_JOINTS:
        return set_joints(world, write, stamp, now);
    default:
        return clear(world, id);
    }
}

unsigned model_apply(model *world, const model_write *write, ftree_time now) {
    model before = *world;
    unsigned faults = change(world, write, now);
    return faults | judge(world, &before);
}
