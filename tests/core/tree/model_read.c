#include "tests/core/tree/model.h"

#include <stdlib.h>

const char *const frame_names[] = {"f0", "f1", "f2", "f3", "f4",  "f5",
                                   "f6", "f7", "f8", "f9", "f10", "f11"};
const char *const joint_names[] = {"j0", "j1", "j2", "j3", "j4",  "j5",
                                   "j6", "j7", "j8", "j9", "j10", "j11"};

int number_of(const char *name) {
    return name ? (int)strtol(name + 1, NULL, 10) : NOBODY;
}

int model_find_joint(const model *world, const char *name) {
    for (int i = 0; i < MODEL_NAMES; i++) {
        const model_frame *frame = &world->frames[i];
        if (frame->exists && frame->definition.kind == FTREE_JOINT &&
            number_of(frame->definition.joint.name) == number_of(name))
            return i;
    }
    return NOBODY;
}

/* A frame counts as under itself. */
bool model_is_under(const model *world, int frame, int ancestor) {
    for (int steps = 0; frame != NOBODY && frame != ancestor && steps < MODEL_NAMES; steps++)
        frame = world->frames[frame].parent;
    return frame == ancestor;
}

ftree_rest model_rest(const model_frame *frame) {
    bool moved = number_of(frame->definition.parent) != frame->parent;
    ftree_rest rest = frame->definition.rest;
    return rest == FTREE_REST_POSE && moved ? FTREE_REST_NONE : rest;
}

real model_rest_position(const model *world, int frame) {
    const ftree_joint *joint = &world->frames[frame].definition.joint;
    if (!joint->mimic)
        return 0;
    return joint->multiplier * model_rest_position(world, model_find_joint(world, joint->mimic)) +
           joint->offset;
}

/* ---- One link ---- */

int model_event_at(const model_frame *frame, ftree_time instant) {
    int at = NOBODY;
    while (at + 1 < frame->event_count && frame->events[at + 1].sample.stamp <= instant)
        at++;
    return at;
}

/* The nearest sample in that direction from an event, or NOBODY. */
static int next_sample(const model_frame *frame, int at, int direction) {
    for (at += direction; at >= 0 && at < frame->event_count; at += direction)
        if (!frame->events[at].is_pin)
            return at;
    return NOBODY;
}

/* Two samples shape each other's curve unless a pin, or a change of parent, comes between. */
static bool flows(const model_frame *frame, int from, int to) {
    return from != NOBODY && to == from + 1 &&
           frame->events[from].parent == frame->events[to].parent;
}

real model_usual_interval(const model_event *events, int count) {
    real intervals[MODEL_MAX_EVENTS], previous = NAN;
    int total = 0;
    for (int i = 0; i < count; i++) {
        if (events[i].is_pin)
            continue;
        if (!isnan(previous))
            intervals[total++] = (real)events[i].sample.stamp - previous;
        previous = (real)events[i].sample.stamp;
    }
    real median = 0;
    for (int i = 0; i < total; i++) {
        int shorter = 0;
        for (int j = 0; j < total; j++)
            shorter += intervals[j] < intervals[i];
        if (shorter <= (total - 1) / 2 && intervals[i] > median)
            median = intervals[i];
    }
    return median;
}

static real wrapped(real angle) {
    return remainderl(angle, 2 * M_PIl);
}

static real own_travel(const ftree_joint *joint, real from, real to) {
    bool beyond = (from > 2 * M_PIl && to > 2 * M_PIl) || (from < -2 * M_PIl && to < -2 * M_PIl);
    return joint->type == FTREE_CONTINUOUS && !beyond ? wrapped(to - from) : to - from;
}

/* A mimic whose positions follow its rule moves as the joint at the head of its chain does. */
static real travel(const model *world, const model_frame *frame, const exact_sample *from,
                   const exact_sample *to) {
    const model_frame *head = frame;
    real ratio = 1, moved = to->translation[0] - from->translation[0];
    for (; head->definition.joint.mimic;
         head = &world->frames[model_find_joint(world, head->definition.joint.mimic)])
        ratio *= head->definition.joint.multiplier;
    int at = model_event_at(head, from->stamp);
    if (head != frame && at != NOBODY && at + 1 < head->event_count &&
        head->events[at].sample.stamp == from->stamp &&
        head->events[at + 1].sample.stamp == to->stamp) {
        real a = head->events[at].sample.translation[0],
             b = head->events[at + 1].sample.translation[0];
        real due = ratio * own_travel(&head->definition.joint, a, b);
        if (frame->definition.joint.type == FTREE_CONTINUOUS && fabsl(wrapped(moved - due)) <= 1e-3)
            return due + wrapped(moved - due);
        if (fabsl(moved - ratio * (b - a)) <= 1e-3)
            return due + moved - ratio * (b - a);
    }
    return own_travel(&frame->definition.joint, from->translation[0], to->translation[0]);
}

/* Makes the positions continuous, leaving the one at `anchor` as it is. */
static void unwrap(const model *world, const model_frame *frame, exact_sample *near, int count,
                   int anchor) {
    real positions[4] = {0};
    for (int i = 1; i < count; i++)
        positions[i] = positions[i - 1] + travel(world, frame, &near[i - 1], &near[i]);
    real start = near[anchor].translation[0] - positions[anchor];
    for (int i = 0; i < count; i++)
        near[i].translation[0] = start + positions[i];
}

exact_sample model_sample_at(const model *world, const model_frame *frame, ftree_time instant,
                             ftree_interpolation interpolation) {
    int at = model_event_at(frame, instant), next = next_sample(frame, at, 1), count = 0;
    exact_sample near[4];
    if (flows(frame, next_sample(frame, at, -1), at))
        near[count++] = frame->events[at - 1].sample;
    int anchor = count;
    near[count++] = frame->events[at].sample;
    if (next != NOBODY && frame->events[next].parent == frame->events[at].parent) {
        near[count++] = frame->events[next].sample;
        if (flows(frame, next, next_sample(frame, next, 1)))
            near[count++] = frame->events[next + 1].sample;
    }
    if (frame->definition.kind == FTREE_JOINT)
        unwrap(world, frame, near, count, anchor);
    return exact_interpolate(near, count, instant, interpolation);
}

typedef struct reading {
    const model *world;
    const ftree_lookup_options *options;
    ftree_time now;
    bool timed;
    ftree_time instant;
    model_answer answer;
} reading;

static void blame(reading *read, int frame, ftree_status status) {
    read->answer.faults |= FAULT(status);
    read->answer.culprits |= 1U << frame;
}

static void note_stamp(model_answer *answer, ftree_time stamp) {
    if (!answer->has_stamp || stamp < answer->stamp)
        answer->stamp = stamp;
    answer->has_stamp = true;
}

static exact_matrix at_position(const ftree_frame *joint, real position) {
    return exact_multiply(exact_of(&joint->transform), exact_joint_motion(&joint->joint, position));
}

static exact_matrix rest_link(reading *read, int id) {
    const ftree_frame *definition = &read->world->frames[id].definition;
    if (read->timed || read->options->strict ||
        model_rest(&read->world->frames[id]) != FTREE_REST_POSE)
        blame(read, id, FTREE_NO_DATA);
    else if (read->options->max_age > 0)
        blame(read, id, FTREE_STALE);
    read->answer.at_rest = true;
    return definition->kind == FTREE_JOINT
               ? at_position(definition, model_rest_position(read->world, id))
               : exact_of(&definition->transform);
}

static void check_gap(reading *read, int id, int at) {
    const model_frame *frame = &read->world->frames[id];
    int next = next_sample(frame, at, 1);
    if (next == NOBODY || frame->events[at].sample.stamp == read->instant)
        return;
    real length = (real)frame->events[next].sample.stamp - (real)frame->events[at].sample.stamp;
    bool gap = length > 10 * model_usual_interval(frame->events, frame->event_count);
    read->answer.gap |= gap;
    if ((gap && read->options->strict) ||
        (read->options->max_gap > 0 && length > read->options->max_gap * 1e9))
        blame(read, id, FTREE_GAP);
}

static exact_matrix link_matrix(reading *read, int id) {
    const model_frame *frame = &read->world->frames[id];
    const ftree_lookup_options *options = read->options;
    if (frame->event_count == 0)
        return rest_link(read, id);
    int at = model_event_at(frame, read->instant);
    if (at == NOBODY) {
        blame(read, id, FTREE_TOO_OLD);
        return exact_identity();
    }
    if (frame->events[at].is_pin)
        return frame->events[at].pin;

    ftree_time newest = frame->events[next_sample(frame, frame->event_count, -1)].sample.stamp;
    note_stamp(&read->answer, newest);
    if (read->timed && (real)read->instant - (real)newest > options->hold * 1e9)
        blame(read, id, FTREE_TOO_NEW);
    if (options->max_age > 0 && (real)read->now - (real)frame->refreshed > options->max_age * 1e9)
        blame(read, id, FTREE_STALE);
    check_gap(read, id, at);
    exact_sample sample =
        model_sample_at(read->world, frame, read->instant, options->interpolation);
    return frame->definition.kind == FTREE_JOINT
               ? at_position(&frame->definition, sample.translation[0])
               : exact_sample_matrix(&sample);
}

/* ---- Paths ---- */

typedef struct climb {
    int frames[MODEL_NAMES + 1], count;
    int end; /* a root, a removed frame, or where it enters a loop */
    bool loops;
} climb;

static int place_in(const climb *way, int frame) {
    for (int i = 0; i < way->count; i++)
        if (way->frames[i] == frame)
            return i;
    return NOBODY;
}

static climb climb_from(const reading *read, int id) {
    climb way = {.end = NOBODY};
    while (id != NOBODY && !way.loops) {
        way.end = id;
        way.loops = place_in(&way, id) != NOBODY;
        if (!way.loops)
            way.frames[way.count++] = id;
        if (id >= REMOVED)
            break;
        const model_frame *frame = &read->world->frames[id];
        int at = model_event_at(frame, read->instant);
        id = at == NOBODY ? frame->parent : frame->events[at].parent;
    }
    return way;
}

/* Cuts both climbs at their nearest common ancestor. */
static bool find_route(reading *read, climb *target, climb *source) {
    int ancestor = source->end;
    for (int i = source->count; i-- > 0 && target->end == source->end;) {
        if (place_in(target, source->frames[i]) != NOBODY)
            ancestor = source->frames[i];
    }
    bool met = target->count == 0 ? !source->loops : target->end == source->end;
    if (met && ancestor < REMOVED) {
        read->answer.ancestor = ancestor;
        source->count = place_in(source, ancestor);
        target->count = place_in(target, ancestor);
        return true;
    }
    bool removed = source->end >= REMOVED || target->end >= REMOVED;
    read->answer.faults = FAULT(removed                          ? FTREE_UNKNOWN_FRAME
                                : source->loops || target->loops ? FTREE_CYCLE
                                                                 : FTREE_DISCONNECTED);
    return false;
}

static exact_matrix product_of(reading *read, const climb *way) {
    exact_matrix product = exact_identity();
    for (int i = 0; i < way->count; i++)
        product = exact_multiply(link_matrix(read, way->frames[i]), product);
    return product;
}

static model_answer evaluate(reading read, int target, int source, ftree_when when) {
    read.timed = when.kind == FTREE_INSTANT;
    read.instant = read.timed ? when.instant : INT64_MAX;
    climb from_target = climb_from(&read, target), from_source = climb_from(&read, source);
    if (find_route(&read, &from_target, &from_source))
        read.answer.matrix = exact_multiply(exact_inverse(product_of(&read, &from_target)),
                                            product_of(&read, &from_source));
    if (read.timed) {
        read.answer.has_stamp = true;
        read.answer.stamp = when.instant;
    }
    return read.answer;
}

static model_answer evaluate_at(reading read, int target, int source, ftree_when when) {
    if (when.kind != FTREE_COMMON)
        return evaluate(read, target, source, when);
    static const ftree_lookup_options defaults;
    reading plain = {.world = read.world, .options = &defaults};
    model_answer latest = evaluate(plain, target, source, (ftree_when){FTREE_LATEST, 0});
    if (latest.at_rest)
        return (model_answer){.faults = FAULT(FTREE_NO_DATA), .culprits = ~0U};
    if (latest.faults || !latest.has_stamp)
        return latest;
    return evaluate(read, target, source, ftree_at(latest.stamp));
}

model_answer model_lookup(const model *world, int target, int source,
                          const ftree_lookup_options *options, ftree_time now) {
    int fixed = number_of(options->fixed), named[] = {target, source, fixed};
    for (int i = 0; i < 3; i++)
        if (named[i] != NOBODY && !world->frames[named[i]].exists)
            return (model_answer){.faults = FAULT(FTREE_UNKNOWN_FRAME)};
    reading read = {.world = world, .options = options, .now = now};
    if (fixed == NOBODY)
        return evaluate_at(read, target, source, options->time);

    model_answer first = evaluate_at(read, fixed, source, options->source_time);
    model_answer answer = evaluate_at(read, target, fixed, options->time);
    answer.matrix = exact_multiply(answer.matrix, first.matrix);
    answer.faults |= first.faults;
    answer.culprits |= first.culprits;
    answer.at_rest |= first.at_rest;
    answer.gap |= first.gap;
    return answer;
}
