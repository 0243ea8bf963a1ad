/* The model's writes that change definitions, and the checks that follow every write. */
#include "tests/core/tree/model_frame.h"
#include "tests/core/tree/model_samples.h"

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
            model_make_root(frame);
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
        if (named[id] || (has_transform && !model_fits(&frame->transform, frame->kind)))
            return FAULT(FTREE_INVALID);
        named[id] = true;
        model_frame *present = &world->frames[id];
        bool changes = !is_unchanged(present, frame);
        if (changes && write->keep_samples && keeps_samples(present, frame))
            redefine_keeping_samples(present, frame);
        else if (changes)
            model_redefine(present, frame);
        model_ensure(world, number_of(frame->parent));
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
    bool measured =
        last != NOBODY && !frame->events[last].is_pin && stamp <= model_newest_sample(frame);
    if (measured)
        model_insert(frame,
                     (model_event){.sample = model_sample_at(world, frame, stamp, FTREE_LINEAR),
                                   .parent = frame->events[last].parent});
    frame->event_count = last == NOBODY ? 0 : model_event_at(frame, stamp) + 1;
    frame->parent = parent;
    frame->reparented = true;
    frame->links++;
    model_pin(frame, stamp, kept.matrix);
    model_expire(frame);
    return 0;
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
        return model_publish(world, write, stamp, now);
    case WRITE_SET_JOINTS:
        return model_set_joints(world, write, stamp, now);
    default:
        return model_clear(world, id);
    }
}

unsigned model_apply(model *world, const model_write *write, ftree_time now) {
    model before = *world;
    unsigned faults = change(world, write, now);
    return faults | judge(world, &before);
}
