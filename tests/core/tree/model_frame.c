#include "tests/core/tree/model_frame.h"

#include "tests/core/tree/fixture.h"

#include <string.h>

ftree_time model_last_stamp(const model_frame *frame) {
    return frame->event_count ? frame->events[frame->event_count - 1].sample.stamp : INT64_MIN;
}

ftree_time model_newest_sample(const model_frame *frame) {
    for (int i = frame->event_count; i-- > 0;)
        if (!frame->events[i].is_pin)
            return frame->events[i].sample.stamp;
    return INT64_MIN;
}

void model_erase(model_frame *frame, int at) {
    memmove(&frame->events[at], &frame->events[at + 1],
            (size_t)(--frame->event_count - at) * sizeof(model_event));
}

/* A sample replaces all that has its stamp, and a pin only a pin. */
void model_insert(model_frame *frame, model_event event) {
    for (int i = frame->event_count; i-- > 0;)
        if (frame->events[i].sample.stamp == event.sample.stamp &&
            (!event.is_pin || frame->events[i].is_pin))
            model_erase(frame, i);
    expect(frame->event_count < MODEL_MAX_EVENTS, "the model is full");
    int at = frame->event_count++;
    for (; at > 0 && frame->events[at - 1].sample.stamp > event.sample.stamp; at--)
        frame->events[at] = frame->events[at - 1];
    frame->events[at] = event;
}

real model_horizon(const model_frame *frame) {
    return (real)model_last_stamp(frame) - MODEL_HISTORY;
}

void model_expire(model_frame *frame) {
    while (frame->event_count > 1 &&
           (frame->events[0].is_pin ? frame->events[1].sample.stamp <= model_horizon(frame)
                                    : frame->events[0].sample.stamp < model_horizon(frame)))
        model_erase(frame, 0);
}

void model_pin(model_frame *frame, ftree_time stamp, exact_matrix matrix) {
    model_insert(frame, (model_event){{.stamp = stamp}, matrix, true, frame->parent});
    frame->definition.rest = FTREE_REST_STATIC;
}

void model_redefine(model_frame *frame, const ftree_frame *definition) {
    frame->exists = true;
    frame->reparented = false;
    frame->definition = *definition;
    frame->parent = number_of(definition->parent);
    frame->event_count = frame->aside_count = 0;
    frame->overrules = false;
    frame->links++;
    if (definition->kind == FTREE_STATIC || definition->rest == FTREE_REST_STATIC)
        model_pin(frame, INT64_MIN, exact_of(&definition->transform));
}

void model_make_root(model_frame *frame) {
    model_redefine(frame, &(ftree_frame){.kind = FTREE_ROOT});
}

void model_ensure(model *world, int id) {
    if (id != NOBODY && !world->frames[id].exists)
        model_make_root(&world->frames[id]);
}

bool model_fits(const ftree_transform *transform, ftree_kind kind) {
    exact_matrix matrix = exact_of(transform);
    if (isnan(matrix.m[0][3]))
        return false;
    return kind == FTREE_JOINT ? exact_is_rigid(matrix)
                               : kind != FTREE_DYNAMIC || !exact_is_sheared(matrix);
}
