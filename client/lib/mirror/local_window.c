#include "client/lib/mirror/local_window.h"

#include "core/tree/read/route.h"

#include <stdlib.h>

typedef struct window_job {
    local_copy *copy;
    const mirror_side *side;
    const lookup_scope *scope;
    const ftree_lookup_options *options;
    uint64_t sequence;
    bool out_of_memory;
} window_job;

static node_id find_given(const ftree_tree *tree, const char *name) {
    return name ? tree_find_frame(tree, name_trim(name)) : NO_NODE;
}

/* ---- Frames ---- */

static void need(window_job *job, node_id id) {
    local_copy *copy = job->copy;
    if (!is_frame(job->side->tree, id) || copy->is_needed.items[id])
        return;
    copy->is_needed.items[id] = array_push(&copy->needed, id);
    job->out_of_memory |= !copy->is_needed.items[id];
}

/* As in dependencies_add_ancestors, but the side's tree has no samples to name the past parents. */
static void need_parents(window_job *job, node_id id) {
    const tree_link *link = link_of(job->side->tree, id);
    const shared_frame *frame = &job->side->frames.items[id];
    need(job, link->parent);
    if (link->kind == FTREE_JOINT) {
        need(job, link->motion->joint->leader);
        return;
    }
    for (size_t i = 0; i < frame->parent_count; i++)
        need(job, tree_find_frame(job->side->tree, frame->parents[i].name));
    for (size_t i = 0; link->motion && i < link->motion->spans.count; i++)
        need(job, link->motion->spans.items[i].parent);
}

static bool define_needed(window_job *job) {
    local_copy *copy = job->copy;
    const mirror_side *side = job->side;
    bool is_current = copy->side_generation == side->generation && copy->shape == side->shape;
    if (!is_current && !local_copy_reset(copy, side))
        return false;
    while (copy->is_needed.count < side->tree->nodes.count)
        if (!array_push(&copy->is_needed, false))
            return false;
    copy->needed.count = 0;
    need(job, find_given(side->tree, job->scope->target));
    need(job, find_given(side->tree, job->options->fixed));
    for (size_t i = 0; i < job->scope->count; i++)
        need(job, find_given(side->tree, job->scope->sources[i]));
    for (size_t i = 0; i < copy->needed.count; i++)
        need_parents(job, copy->needed.items[i]);
    for (size_t i = 0; i < copy->needed.count; i++)
        copy->is_needed.items[copy->needed.items[i]] = false;
    return !job->out_of_memory && local_copy_define(copy, side);
}

static void raise_to_name(const window_job *job, const char *name, uint64_t *shape) {
    const segment_header *header = view_header(&job->side->segment);
    uint64_t changed = name ? header->shape_by_name[segment_name_bucket(name_trim(name))] : 0;
    *shape = changed > *shape ? changed : *shape;
}

/* Returns a shape from which on none of the frames, and none of the given names, has changed. */
static uint64_t last_reshaping(const window_job *job) {
    uint64_t present = view_header(&job->side->segment)->shape, shape = 0;
    if (present == job->side->shape || present == SEGMENT_ABANDONED)
        return present;
    raise_to_name(job, job->scope->target, &shape);
    raise_to_name(job, job->options->fixed, &shape);
    for (size_t i = 0; i < job->scope->count; i++)
        raise_to_name(job, job->scope->sources[i], &shape);
    for (size_t i = 0; i < job->copy->needed.count; i++)
        raise_to_name(job, name_of(job->side->tree, job->copy->needed.items[i]), &shape);
    return shape;
}

/* ---- Instants ---- */

static void add_instant(window_job *job, ftree_time instant) {
    for (size_t i = 0; i < job->copy->instants.count; i++)
        if (job->copy->instants.items[i] == instant)
            return;
    job->out_of_memory |= !array_push(&job->copy->instants, instant);
}

static ftree_time oldest_newest_stamp(const window_job *job, node_id id, node_id ancestor) {
    const mirror_side *side = job->side;
    ftree_time oldest = TIME_MAX;
    for (; id != NO_NODE && id != ancestor; id = link_of(side->tree, id)->parent) {
        const slot_version *version =
            slot_find(&side->segment, side->frames.items[id].slot, job->sequence);
        if (version && link_of(side->tree, id)->rest != FTREE_REST_STATIC)
            oldest = version->newest < oldest ? version->newest : oldest;
    }
    return oldest;
}

/* Adds the instant that path_seek will choose. */
static void add_time(window_job *job, const char *target, const char *source, ftree_when when) {
    if (when.kind == FTREE_INSTANT)
        add_instant(job, when.instant);
    if (when.kind != FTREE_COMMON)
        return;
    tree_reader reader = {.tree = job->side->tree};
    node_id from = find_given(reader.tree, source), to = find_given(reader.tree, target), ancestor;
    if (from == NO_NODE || !route_find(&reader, to, from, &ancestor))
        return;
    ftree_time up = oldest_newest_stamp(job, from, ancestor);
    ftree_time down = oldest_newest_stamp(job, to, ancestor);
    add_instant(job, up < down ? up : down);
}

/* A cubic curve of a mimic reads its driver at the mimic's own stamps. */
static void add_stamps_of_mimics(window_job *job) {
    const segment_view *segment = &job->side->segment;
    size_t instants = job->copy->instants.count;
    for (size_t i = 0; i < job->copy->moving.count; i++) {
        const moving_frame *frame = &job->copy->moving.items[i];
        const tree_joint *joint = link_of(job->side->tree, frame->on_side)->motion->joint;
        for (size_t at = 0;
             joint && joint->driver != NO_NODE && frame->version.count > 0 && at < instants; at++) {
            uint32_t middle = slot_search(segment, &frame->version, job->copy->instants.items[at]);
            for (uint32_t row = middle - (middle > 0);
                 row <= middle + 1 && row < frame->version.count; row++)
                add_instant(job, slot_stamp(segment, &frame->version, row));
        }
    }
}

static void list_instants(window_job *job) {
    const ftree_lookup_options *options = job->options;
    const lookup_scope *scope = job->scope;
    local_copy *copy = job->copy;
    copy->instants.count = 0;
    if (options->fixed)
        add_time(job, scope->target, options->fixed, options->time);
    for (size_t i = 0; i < scope->count; i++)
        add_time(job, options->fixed ? options->fixed : scope->target, scope->sources[i],
                 options->fixed ? options->source_time : options->time);
    if (options->interpolation == FTREE_CUBIC)
        add_stamps_of_mimics(job);
    /* Whether a history has extras decides which code reads it, so it keeps a sample that needs
     * them. */
    for (size_t i = 0; i < copy->moving.count; i++)
        if (copy->moving.items[i].version.flags & SLOT_EXTRAS)
            add_instant(job, copy->moving.items[i].version.extras_until);
    if (copy->instants.count > 1)
        qsort(copy->instants.items, copy->instants.count, sizeof(ftree_time), instant_compare);
}

/* ---- Samples ---- */

/* Takes the rows from `first` to `last` that exist and are not before `*next`. */
static void take_rows(window_job *job, moving_frame *frame, uint32_t first, uint32_t last,
                      uint32_t *next) {
    for (*next = first > *next ? first : *next; *next <= last && *next < frame->version.count;
         ++*next, frame->sample_count++)
        job->out_of_memory |= !array_push(&job->copy->samples,
                                          slot_sample(&job->side->segment, &frame->version, *next));
}

static void take_window(window_job *job, moving_frame *frame) {
    const slot_version *version = &frame->version;
    uint32_t next = 0, margin = job->options->interpolation == FTREE_CUBIC;
    frame->sample_count = 0;
    if (version->count == 0)
        return;
    take_rows(job, frame, 0, 0, &next);
    for (size_t i = 0; i < job->copy->instants.count; i++) {
        uint32_t at = slot_search(&job->side->segment, version, job->copy->instants.items[i]);
        take_rows(job, frame, at - (at > 0 ? margin : 0), at + 1 + margin, &next);
    }
    take_rows(job, frame, version->count - 1, version->count - 1, &next);
}

/* This is the only step that must fit between two commits. */
static copy_outcome take_windows(window_job *job, uint64_t *shape) {
    local_copy *copy = job->copy;
    job->sequence = segment_sequence(&job->side->segment);
    if ((*shape = last_reshaping(job)) > job->side->shape)
        return COPY_BEHIND;
    for (size_t i = 0; i < copy->moving.count; i++)
        if (!moving_frame_read(job->side, &copy->moving.items[i], job->sequence,
                               &copy->moving.items[i].version))
            return COPY_TORN;
    list_instants(job);
    copy->samples.count = 0;
    for (size_t i = 0; i < copy->moving.count; i++)
        take_window(job, &copy->moving.items[i]);
    if (job->out_of_memory)
        return COPY_NO_MEMORY;
    return segment_is_unchanged(&job->side->segment, job->sequence) ? COPY_DONE : COPY_TORN;
}

copy_outcome local_copy_window(local_copy *self, const mirror_side *side, const lookup_scope *scope,
                               uint64_t *shape) {
    static const ftree_lookup_options defaults = {0};
    window_job job = {self, side, scope, scope->options ? scope->options : &defaults, 0, false};
    copy_outcome outcome = define_needed(&job) ? take_windows(&job, shape) : COPY_NO_MEMORY;
    for (size_t i = 0, first = 0; outcome == COPY_DONE && i < self->moving.count; i++) {
        const moving_frame *frame = &self->moving.items[i];
        tree_history *history = local_copy_history(self, frame);
        if (frame->sample_count == 0 || history->extras)
            history_clear(history);
        history_reset(history);
        if (frame->sample_count > 0)
            outcome = local_copy_append(self, side, frame, self->samples.items + first,
                                        frame->sample_count);
        local_copy_annotate(self, side, frame, &frame->version);
        first += frame->sample_count;
    }
    return outcome;
}
