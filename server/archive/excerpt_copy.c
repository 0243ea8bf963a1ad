/* The loop thread's part of an excerpt. Naming a frame adds a node to the excerpt's tree, so those
 * nodes are also the list of the frames that remain to be copied. */
#include "core/tree/read/dependencies.h"
#include "core/tree/storage/definition.h"
#include "core/tree/storage/transform.h"
#include "server/archive/excerpt.h"
#include "server/archive/page.h"
#include "server/archive/revision.h"

/* The first failure is kept, and later steps do nothing. */
typedef struct copier {
    excerpt *into;
    ftree_tree *live;
    const archive *past;
    former_frames former;
    ftree_status status;
    ftree_error *error;
} copier;

static bool is_ok(const copier *self) {
    return self->status == FTREE_OK;
}

static void check_memory(copier *self, bool succeeded) {
    if (!succeeded && is_ok(self))
        self->status = error_no_memory(self->error);
}

/* A name that is not valid is left for the read to refuse. */
static node_id add_name(copier *self, const char *name) {
    node_id id = NO_NODE;
    ftree_status status = name ? tree_intern(self->into->tree, name, "frame", &id, NULL) : FTREE_OK;
    check_memory(self, status != FTREE_NO_MEMORY);
    return status == FTREE_OK ? id : NO_NODE;
}

static node_id add_past_parent(copier *self, node_id live_parent) {
    const char *name = name_of(self->live, live_parent);
    const former_frame *former = former_frames_find(&self->former, self->live, name_trim(name));
    node_id id = NO_NODE;
    if (is_ok(self))
        self->status = excerpt_parent(
            self->into, name, name[0] == '/' && !(former && former->definition), &id, self->error);
    return id;
}

/* ---- Definitions ---- */

static bool has_live_samples(const tree_motion *motion) {
    return motion && motion->history.count > 0 && !motion->restored;
}

static void copy_track(const copier *self, excerpt_frame *frame, const char *name,
                       const tree_link *link, bool is_former) {
    const track *found =
        self->past ? tracks_find(&self->past->tracks, name, tree_hash(self->live, name)) : NULL;
    frame->disk = found ? *found : (track){0};
    track_record *record = &frame->disk.record;
    if (found && !frame->is_revived && track_applies(found, link))
        return;
    bool had = is_former && link->motion && record->former_meaning == track_meaning_of(link);
    record->series = had ? record->former_series : 0;
    record->varies = had;
    record->reset = 0;
    frame->disk.oldest = TIME_MIN;
    frame->disk.newest = TIME_MAX;
}

/* Samples say which parent a dynamic frame has, whatever its definition said. */
static ftree_frame revive(const copier *self, const former_frame *former, excerpt_frame *frame) {
    ftree_frame definition = *former->definition;
    const tree_link *link = frame->live == NO_NODE ? NULL : link_of(self->live, frame->live);
    int64_t meaning = track_meaning(definition.kind == FTREE_JOINT ? &definition.joint : NULL);
    frame->is_revived = former->removed_since;
    if (!link || frame->is_revived || !link->motion || track_meaning_of(link) != meaning) {
        frame->live = NO_NODE;
    } else if (definition.kind == FTREE_DYNAMIC && definition.rest != FTREE_REST_STATIC &&
               link->motion->history.count > 0) {
        definition.rest_parent =
            definition.rest_parent ? definition.rest_parent : definition.parent;
        definition.parent = name_trim(name_of(self->live, link->motion->history.parent));
    }
    return definition;
}

static void define(copier *self, node_id id, excerpt_frame *frame) {
    ftree_tree *tree = self->into->tree;
    const char *name = name_of(tree, id);
    const former_frame *former = former_frames_find(&self->former, self->live, name);
    frame->live = tree_find_frame(self->live, name);
    ftree_frame definition = {.name = name, .kind = FTREE_ROOT};
    if (former && former->definition) {
        definition = revive(self, former, frame);
    } else if (!former && frame->live != NO_NODE) {
        const tree_link *link = link_of(self->live, frame->live);
        definition = definition_of(self->live, frame->live);
        if (link->rest == FTREE_REST_POSE && link->motion->rest_parent != link->parent)
            definition.rest_parent = name_trim(name_of(self->live, link->motion->rest_parent));
    } else {
        frame->live = NO_NODE;
        /* A parent that is newer than the revision stands in as a root, as `publish` would make. */
        if (node_at(tree, id)->first_child == NO_NODE)
            return;
    }
    self->status =
        definition_restore(tree, &definition, definition.rest_parent, false, &id, self->error);
    if (is_ok(self) && definition.kind == FTREE_JOINT && definition.joint.mimic)
        add_name(self, former_frames_find_joint(&self->former, self->live, definition.joint.mimic));

    tree_link *link = link_of(tree, id);
    const tree_motion *motion =
        frame->live == NO_NODE ? NULL : link_of(self->live, frame->live)->motion;
    frame->needs_start = former && link->rest == FTREE_REST_STATIC;
    if (is_ok(self) && !link->motion && link->parent != NO_NODE && (motion || frame->needs_start))
        check_memory(self, (link->motion = motion_create(NULL, NO_NODE, &tree->history_bytes)));
    if (!is_ok(self))
        return;
    copy_track(self, frame, name, link, former);
    frame->varies = link->motion && (frame->needs_start || motion_changes_parent(motion) ||
                                     (frame->disk.record.series && frame->disk.record.varies));
    self->into->reads_all |= frame->varies;
}

static void define_named_frames(copier *self) {
    excerpt *into = self->into;
    while (is_ok(self) && into->frames.count < into->tree->nodes.count) {
        excerpt_frame *frame = calloc(1, sizeof *frame);
        if (!frame || !array_push(&into->frames, frame)) {
            free(frame);
            check_memory(self, false);
            return;
        }
        frame->memory_from = TIME_MAX;
        define(self, (node_id)into->frames.count - 1, frame);
        for (int step = 0; step < 8; step++)
            tree_yield(self->live);
    }
}

/* All frames are named in the order of the live tree, because that order affects rounding. */
static void name_requested_frames(copier *self) {
    const rpc_request *request = self->into->request;
    bool has_list = request->method == METHOD_LOOKUP_MANY || request->method == METHOD_SAMPLES;
    for (size_t i = 0; has_list && request->names && i < request->count; i++) {
        add_name(self, request->names[i]);
        tree_yield(self->live);
    }
    for (node_id id = 0; has_list && !request->names && id < self->live->nodes.count; id++) {
        if (request->method == METHOD_SAMPLES ? link_of(self->live, id)->motion != NULL
                                              : is_frame(self->live, id))
            add_name(self, name_of(self->live, id));
        tree_yield(self->live);
    }
    for (size_t i = 0; has_list && !request->names && i < self->former.all.count; i++)
        add_name(self, self->former.all.items[i].name);
    add_name(self, request->target);
    add_name(self, request->source);
    add_name(self, request->lookup.fixed);
    for (size_t i = 0; i < self->into->parents->count; i++)
        add_name(self, self->into->parents->items[i]);
    self->into->reads_all = has_list || self->into->parents->count > 0;
}

/* ---- Choosing the samples ---- */

/* While no parent changes, the links above the common ancestor need no samples. */
static void mark_path(copier *self) {
    const excerpt *into = self->into;
    node_id target = add_name(self, into->request->target);
    node_id ends[] = {add_name(self, into->request->source),
                      add_name(self, into->request->lookup.fixed)};
    node_set path = {0};
    if (is_frame(into->tree, ends[0]))
        check_memory(self, dependencies_of_paths(into->tree, target, ends,
                                                 is_frame(into->tree, ends[1]) ? 2 : 1, &path));
    for (size_t i = 0; i < path.ids.count; i++) {
        const tree_link *link = link_of(into->tree, path.ids.items[i]);
        into->frames.items[path.ids.items[i]]->is_read = true;
        if (link->kind == FTREE_JOINT && link->motion->joint->driver != NO_NODE)
            into->frames.items[link->motion->joint->driver]->is_read = true;
    }
    node_set_free(&path);
}

static void note_reset(excerpt *into, const track *disk) {
    ftree_time until = instant_distance(disk->newest, TIME_MAX) > into->wanted.hold
                           ? (ftree_time)((uint64_t)disk->newest + into->wanted.hold)
                           : TIME_MAX;
    if (disk->record.reset > into->reset.epoch && disk->oldest <= into->wanted.last &&
        until >= into->wanted.first)
        into->reset =
            (clock_reset){disk->record.reset, disk->record.before_reset, disk->oldest, until};
}

static void choose_instants(copier *self) {
    excerpt *into = self->into;
    size_t moving = 0;
    for (node_id id = 0; id < into->frames.count; id++) {
        const excerpt_frame *frame = into->frames.items[id];
        const tree_motion *motion =
            frame->live == NO_NODE ? NULL : link_of(self->live, frame->live)->motion;
        moving +=
            (motion && motion->history.count > 0 && motion->history.newest >= into->wanted.first) ||
            (frame->disk.record.series && frame->disk.newest >= into->wanted.first);
        if (!frame->is_read && !into->reads_all)
            continue;
        if (motion && motion->history.count > 0)
            check_memory(self, wanted_add_newest(&into->wanted, motion->history.newest));
        if (!has_live_samples(motion) && frame->disk.record.series &&
            frame->disk.newest != TIME_MIN && frame->disk.newest != TIME_MAX)
            check_memory(self, wanted_add_newest(&into->wanted, frame->disk.newest));
    }
    if (into->request->method == METHOD_SAMPLES)
        into->wanted.quota = page_extent_of(into->request, moving).quota + 1;
}

/* ---- Samples and earlier links in memory ---- */

static void copy_rows(copier *self, excerpt_frame *frame, const tree_history *history,
                      uint32_t begin, uint32_t end, bool follows) {
    block_header header = {.run = frame->disk.run,
                           .gap_threshold = history->count > 2 || !frame->disk.record.series
                                                ? history->gap_threshold
                                                : track_gap_threshold(&frame->disk),
                           .columns = history_is_joint(history) ? JOINT_COLUMNS
                                      : history->extras         ? SCALED_COLUMNS
                                                                : POSE_COLUMNS};
    size_t stride = header.columns + 1;
    if (is_ok(self))
        self->status = excerpt_check_size(self->into, (end - begin) * stride * 8, self->error);
    self->into->bytes += (end - begin) * stride * 8;
    for (uint32_t at = begin, stop; is_ok(self) && at < end; at = stop, follows = true) {
        node_id parent = history_parent(history, at);
        for (stop = at + 1; stop < end && history_parent(history, stop) == parent;)
            stop++;
        recent_block added = {.samples.header = header, .parent = NO_NODE, .follows = follows};
        if (!history_is_joint(history))
            added.parent = add_past_parent(self, parent);
        if (!array_reserve(&added.samples.words, (stop - at) * stride) ||
            !array_push(&frame->recent, added)) {
            free(added.samples.words.items);
            check_memory(self, false);
            return;
        }
        block *samples = &frame->recent.items[frame->recent.count - 1].samples;
        for (; at < stop; at++, samples->words.count += stride) {
            history_sample sample = history_get(history, at);
            block_write_row(samples->words.items + samples->words.count, &sample, header.columns);
            if (at % 16 == 0)
                tree_yield(self->live);
        }
    }
}

/* The newest sample is always copied, because errors quote it and "latest" reads it. */
static void copy_history(copier *self, excerpt_frame *frame, const tree_motion *motion) {
    const wanted *all = &self->into->wanted;
    const tree_history *history = &motion->history;
    uint32_t begin = 0, end = 0, count = history->count;
    if (has_live_samples(motion))
        frame->memory_from = history->oldest;
    else if (count == 0 || (frame->disk.record.series && history->newest < frame->disk.newest))
        return;
    if (has_live_samples(motion) && all->first <= all->last) {
        begin = history_count_before(history, all->first);
        end = history_count_before(history, all->last) + 1 + all->margin;
        end = end - begin > all->quota && end > begin ? begin + (uint32_t)all->quota : end;
        end = end < count ? end : count;
        begin = begin > all->margin ? begin - all->margin : 0;
        copy_rows(self, frame, history, begin, end, begin == 0);
    }
    if (end < count)
        copy_rows(self, frame, history, count - 1, count, end > 0 && end == count - 1);
}

static void copy_motion(copier *self, node_id id, const tree_motion *motion) {
    excerpt_frame *frame = self->into->frames.items[id];
    tree_motion *copy = link_of(self->into->tree, id)->motion;
    copy->has_arrival = motion->has_arrival;
    copy->arrival = motion->arrival;
    copy->refreshed = motion->refreshed;
    if (!frame->needs_start && link_of(self->into->tree, id)->rest == FTREE_REST_STATIC)
        copy->static_from = motion->static_from;
    for (size_t i = 0; is_ok(self) && i < motion->spans.count; i++) {
        tree_span span = motion->spans.items[i];
        span.parent = add_past_parent(self, span.parent);
        check_memory(self, array_push(&copy->spans, span));
        tree_yield(self->live);
    }
    const tree_link *live = link_of(self->live, frame->live);
    if (frame->needs_start && live->rest == FTREE_REST_STATIC) {
        tree_span present = {motion->static_from, TIME_MAX, add_past_parent(self, live->parent),
                             live->transform};
        if (span_is_link(&present, link_of(self->into->tree, id))) {
            copy->static_from = present.from;
            frame->needs_start = false;
        }
    }
    copy_history(self, frame, motion);
}

static void copy_motions(copier *self) {
    excerpt *into = self->into;
    for (node_id id = 0; is_ok(self) && id < into->frames.count; id++) {
        excerpt_frame *frame = into->frames.items[id];
        frame->is_read = (frame->is_read || into->reads_all) && link_of(into->tree, id)->motion;
        if (frame->is_read && frame->disk.record.series)
            note_reset(into, &frame->disk);
        if (frame->is_read && frame->live != NO_NODE && link_of(self->live, frame->live)->motion)
            copy_motion(self, id, link_of(self->live, frame->live)->motion);
        define_named_frames(self);
    }
}

ftree_status excerpt_copy(excerpt *into, ftree_tree *live, const archive *past,
                          const change_log *log, ftree_error *error) {
    copier self = {into, live, past, .error = error};
    ftree_tree_options options = live->options;
    options.max_frames = SIZE_MAX;
    self.status = ftree_tree_create(&options, &into->tree, error);
    check_memory(&self, wanted_of(into->request, &into->wanted));
    if (is_ok(&self) && into->request->lookup.has_as_of)
        self.status =
            former_frames_read(&self.former, live, log, into->request->lookup.as_of, error);
    if (is_ok(&self))
        name_requested_frames(&self);
    define_named_frames(&self);
    size_t verified = into->frames.count;
    if (is_ok(&self))
        self.status = definitions_verify(into->tree, error);
    if (is_ok(&self) && !into->reads_all)
        mark_path(&self);
    if (is_ok(&self))
        choose_instants(&self);
    copy_motions(&self);
    if (is_ok(&self) && into->frames.count > verified)
        self.status = definitions_verify(into->tree, error);
    former_frames_free(&self.former);
    return self.status;
}
