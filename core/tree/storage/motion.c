#include "core/tree/storage/motion.h"

#include "core/base/assert.h"

#include <stdlib.h>
#include <string.h>

static tree_joint *joint_create(const ftree_joint *definition) {
    size_t name_size = strlen(definition->name) + 1;
    size_t mimic_size = definition->mimic ? strlen(definition->mimic) + 1 : 0;
    tree_joint *joint = calloc(1, sizeof *joint + name_size + mimic_size);
    if (!joint)
        return NULL;
    joint->definition = *definition;
    joint->definition.name = memcpy(joint->names, definition->name, name_size);
    if (definition->mimic)
        joint->definition.mimic = memcpy(joint->names + name_size, definition->mimic, mimic_size);
    joint->leader = joint->next_follower = NO_NODE;
    joint_forget_mimics(joint);
    return joint;
}

tree_motion *motion_create(const ftree_joint *joint, node_id rest_parent, size_t *total_bytes) {
    tree_motion *motion = malloc(sizeof *motion);
    if (!motion)
        return NULL;
    *motion = (tree_motion){.history = history_make(joint, total_bytes),
                            .static_from = TIME_MIN,
                            .kept_from = TIME_MAX,
                            .rest_parent = rest_parent,
                            .overruled = NOTHING_OVERRULED,
                            .health = HEALTHY};
    if (joint && !(motion->joint = joint_create(joint))) {
        free(motion);
        return NULL;
    }
    return motion;
}

tree_motion *motion_copy(const tree_motion *motion, const ftree_joint *joint, node_id rest_parent) {
    ASSERT(!motion->joint == !joint);
    tree_motion *copy = motion_create(joint, rest_parent, motion->history.total_bytes);
    if (!copy || !history_copy(&copy->history, &motion->history) ||
        (motion->jump.before &&
         !(copy->jump.before = motion_copy(motion->jump.before, joint, NO_NODE))) ||
        !array_reserve(&copy->spans, motion->spans.count)) {
        motion_destroy(copy);
        return NULL;
    }
    for (size_t i = 0; i < motion->spans.count; i++)
        copy->spans.items[copy->spans.count++] = motion->spans.items[i];
    for (size_t i = 0; i < motion->publishers.count; i++) {
        const tree_publisher *publisher = &motion->publishers.items[i];
        motion_record_arrival(copy, &(tree_writer){publisher->name, publisher->key},
                              publisher->arrival);
    }
    copy->static_from = motion->static_from;
    copy->has_arrival = motion->has_arrival;
    copy->arrival = motion->arrival;
    copy->refreshed = motion->refreshed;
    copy->restored = motion->restored;
    copy->link_restored = motion->link_restored;
    copy->overruled = motion->overruled;
    copy->jump = (motion_jump){copy->jump.before, motion->jump.reached, motion->jump.confirmations};
    copy->health = motion->health;
    copy->stamp_given = motion->stamp_given;
    return copy;
}

void motion_forget_jump(tree_motion *motion) {
    motion_destroy(motion->jump.before);
    motion->jump.before = NULL;
}

void motion_clear(tree_motion *motion) {
    history_clear(&motion->history);
    motion_forget_jump(motion);
    for (size_t i = 0; i < motion->publishers.count; i++)
        free(motion->publishers.items[i].name);
    motion->publishers.count = motion->spans.count = 0;
    motion->static_from = TIME_MIN;
    motion->has_arrival = motion->restored = motion->link_restored = motion->stamp_given = false;
    motion->overruled = NOTHING_OVERRULED;
    motion->health = HEALTHY;
}

void motion_destroy(tree_motion *motion) {
    if (!motion)
        return;
    motion_clear(motion);
    free(motion->publishers.items);
    free(motion->spans.items);
    free(motion->breaks.items);
    free(motion->joint);
    free(motion);
}

void motion_visit_parents(const tree_motion *motion, parent_visitor *visit, void *context) {
    const tree_history *history = &motion->history;
    for (uint32_t i = 0; i < history->count && (i == 0 || history->extras); i++)
        if (i == 0 || history_parent(history, i) != history_parent(history, i - 1))
            visit(context, history_parent(history, i));
    if (motion->jump.before)
        motion_visit_parents(motion->jump.before, visit, context);
    for (size_t i = 0; i < motion->spans.count; i++)
        visit(context, motion->spans.items[i].parent);
}

void motion_replace_parent(tree_motion *motion, node_id from, node_id to) {
    history_replace_parent(&motion->history, from, to);
    if (motion->jump.before)
        motion_replace_parent(motion->jump.before, from, to);
    for (size_t i = 0; i < motion->spans.count; i++)
        if (motion->spans.items[i].parent == from)
            motion->spans.items[i].parent = to;
}

/* The first span that ends after `instant`, or their count. */
static size_t first_span_after(const tree_motion *motion, ftree_time instant) {
    size_t low = 0, high = motion->spans.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (motion->spans.items[middle].until > instant)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool motion_breaks_before(const tree_motion *motion, ftree_time stamp) {
    return motion->breaks.count > 0 && bsearch(&stamp, motion->breaks.items, motion->breaks.count,
                                               sizeof stamp, instant_compare);
}

tree_span *motion_span_at(const tree_motion *motion, ftree_time instant) {
    size_t at = first_span_after(motion, instant);
    bool holds = at < motion->spans.count && motion->spans.items[at].from <= instant;
    return holds ? &motion->spans.items[at] : NULL;
}

ftree_time motion_next_relink(const tree_motion *motion, ftree_time instant) {
    size_t at = first_span_after(motion, instant);
    if (at == motion->spans.count)
        return motion->static_from > instant ? motion->static_from : TIME_MAX;
    const tree_span *span = &motion->spans.items[at];
    return span->from > instant ? span->from : span->until;
}

void motion_cut_spans(tree_motion *motion, const history_sample *samples, uint32_t count) {
    for (uint32_t i = 0; i < count && motion->spans.count > 0; i++) {
        tree_span *span = motion_span_at(motion, samples[i].stamp);
        if (span)
            span->until = samples[i].stamp;
    }
}

void motion_expire_spans(tree_motion *motion, ftree_time horizon) {
    size_t expired = first_span_after(motion, horizon);
    if (expired == 0)
        return;
    motion->spans.count -= expired;
    memmove(motion->spans.items, motion->spans.items + expired,
            motion->spans.count * sizeof(tree_span));
}

void motion_record_arrival(tree_motion *motion, const tree_writer *writer, ftree_time now) {
    motion->has_arrival = true;
    motion->arrival = now;
    if (!writer)
        return;
    tree_publisher *least_recent = NULL;
    for (size_t i = 0; i < motion->publishers.count; i++) {
        tree_publisher *publisher = &motion->publishers.items[i];
        if (publisher->key == writer->key) {
            publisher->arrival = now;
            return;
        }
        if (!least_recent || publisher->arrival < least_recent->arrival)
            least_recent = publisher;
    }
    /* The list is only informative, so a lack of memory does not refuse the sample. */
    tree_publisher added = {strdup(writer->name), writer->key, now};
    if (!added.name)
        return;
    if (least_recent && motion->publishers.count == MOTION_MAX_PUBLISHERS) {
        free(least_recent->name);
        *least_recent = added;
    } else if (!array_push(&motion->publishers, added)) {
        free(added.name);
    }
}
