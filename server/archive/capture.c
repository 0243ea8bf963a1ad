#include "server/archive/capture.h"

#include "core/tree/storage/transform.h"
#include "core/tree/write/staging.h"

#include <stdio.h>

/* ---- Tracks ---- */

static void save_record(archive *self, track *which) {
    which->changed = true;
    archive_touch(self, which, TIME_MAX);
}

static track *find_or_add_track(archive *self, node_id id) {
    const tree_node *node = node_at(self->tree, id);
    track *found = archive_track(self, id);
    if (!found && (found = tracks_add(&self->tracks, node->name, node->hash, self->first_epoch)))
        save_record(self, found);
    self->losing |= !found;
    return found;
}

static void end_run(archive *self, track *which) {
    which->run = ++self->epoch;
    track_close_block(which);
}

/* The next stamp is compared with the past, because it may be on another clock. */
static void expect_new_clock(archive *self, track *which) {
    if (!which->starts_run)
        end_run(self, which);
    which->starts_run = true;
}

static void end_series(archive *self, track *which) {
    which->record.series = which->record.cleared = which->record.varies = 0;
    which->oldest = TIME_MAX;
    which->newest = which->reached = TIME_MIN;
    track_close_block(which);
    which->interval_count = 0;
    save_record(self, which);
}

static void retire_series(archive *self, track *which) {
    if (which->record.series) {
        which->record.former_series = which->record.cleared ? 0 : which->record.series;
        which->record.former_meaning = which->record.meaning;
    }
    end_series(self, which);
}

/* Without this update the series would give wrong poses, so it ends if the update is lost. */
static past_update *queue_change(archive *self, track *which, update_kind kind, ftree_time from) {
    track_close_block(which);
    past_update *update = archive_touch(self, which, from) ? archive_queue(self, kind) : NULL;
    if (!update) {
        self->losing = true;
        end_series(self, which);
    }
    return update;
}

static void cut(archive *self, track *which, ftree_time from) {
    past_update *update =
        from <= which->reached ? queue_change(self, which, UPDATE_CUT, from) : NULL;
    if (!update)
        return;
    update->cut.series = which->record.series;
    update->cut.from = from;
    which->reached = instant_before(from, 1);
    which->newest = which->newest < from ? which->newest : which->reached;
    which->oldest = which->oldest < from ? which->oldest : TIME_MAX;
}

/* A publisher that reconnects may repeat its last samples. That is not a reset of its clock. */
static bool is_reset(const archive *self, const track *which, ftree_time stamp) {
    if (stamp > which->reached || which->reached == TIME_MIN)
        return false;
    uint64_t back = instant_distance(stamp, which->reached);
    return which->record.cleared || back > self->tree->history_length ||
           (which->oldest < which->reached &&
            back > instant_distance(which->oldest, which->reached) / 2);
}

/* Gives the track a series that suits the link, and what happens at `stamp`. */
static void prepare_track(archive *self, track *which, const tree_link *link, ftree_time stamp) {
    int64_t meaning = track_meaning_of(link);
    if (which->record.series && which->record.meaning != meaning)
        retire_series(self, which);
    if (which->starts_run && is_reset(self, which, stamp)) {
        end_series(self, which);
        which->record.reset = which->run;
        which->record.before_reset = which->last_epoch;
        self->last_reset = self->epoch;
    } else if (which->starts_run) {
        cut(self, which, stamp);
    }
    which->starts_run = false;
    if (which->record.series && !which->record.cleared)
        return;
    if (!which->record.series)
        which->record.series = ++self->epoch;
    which->record.meaning = meaning;
    which->record.cleared = false;
    save_record(self, which);
}

static void note_variation(archive *self, track *which) {
    if (!which->record.varies)
        save_record(self, which);
    which->record.varies = true;
}

/* A parent needs a track, so that its removal is remembered. */
static void name_parent(archive *self, node_id parent, char name[FTREE_NAME_MAX + 2]) {
    snprintf(name, FTREE_NAME_MAX + 2, "%s", name_of(self->tree, parent));
    if (name[0] != '/')
        find_or_add_track(self, parent);
}

/* ---- Samples and links ---- */

static bool fits(const archive *self, const block *open, const history_sample *sample,
                 uint64_t columns) {
    return open && open->header.columns == columns && open->header.epoch >= self->last_reset &&
           open->words.count < BLOCK_MAX_SAMPLES * (columns + 1) &&
           (open->words.count == 0 || sample->stamp >= block_stamp(open, 0)) &&
           (columns == JOINT_COLUMNS ||
            strcmp(open->header.parent, name_of(self->tree, sample->parent)) == 0);
}

static block *open_block(archive *self, track *which, const tree_link *link,
                         const history_sample *sample, uint64_t columns) {
    track_close_block(which);
    prepare_track(self, which, link, sample->stamp);
    past_update *update =
        archive_touch(self, which, sample->stamp) ? archive_queue(self, UPDATE_SAMPLES) : NULL;
    if (!update)
        return NULL;
    block_header *header = &update->samples.header;
    *header = (block_header){which->record.series, which->run, self->epoch, .columns = columns};
    if (columns != JOINT_COLUMNS)
        name_parent(self, sample->parent, header->parent);
    return &update->samples;
}

static void add_sample(archive *self, track *which, const tree_link *link,
                       const history_sample *sample) {
    uint64_t columns = link->kind == FTREE_JOINT          ? JOINT_COLUMNS
                       : scale_is_unit(sample->trs.scale) ? POSE_COLUMNS
                                                          : SCALED_COLUMNS;
    if (!fits(self, which->open, sample, columns))
        which->open = open_block(self, which, link, sample, columns);
    uint64_t row[1 + SCALED_COLUMNS];
    block_write_row(row, sample, columns);
    if (!which->open || !block_insert(which->open, row)) {
        self->losing = true;
        end_run(self, which);
        return;
    }
    self->pending_bytes += (columns + 1) * sizeof *row;
    which->last_epoch = self->epoch;
    if (sample->stamp > which->newest && which->newest != TIME_MIN)
        which->intervals[which->interval_count++ % MAX_INTERVALS] =
            instant_distance(which->newest, sample->stamp);
    which->oldest = sample->stamp < which->oldest ? sample->stamp : which->oldest;
    which->newest = sample->stamp > which->newest ? sample->stamp : which->newest;
    which->reached = sample->stamp > which->reached ? sample->stamp : which->reached;
}

static void add_link(archive *self, track *which, tree_span span) {
    past_update *update =
        which->record.series ? queue_change(self, which, UPDATE_LINK, span.from) : NULL;
    if (!update)
        return;
    update->link = (link_row){which->record.series, self->epoch, span.from, span.until,
                              .transform = span.transform};
    name_parent(self, span.parent, update->link.parent);
    ftree_time end = span.until == TIME_MAX ? span.from : span.until;
    which->reached = end > which->reached ? end : which->reached;
    note_variation(self, which);
}

/* A static link holds only until the next sample. The link that the run ends lies just past the end
 * of the frame's spans. */
static void end_links(archive *self, track *which, const tree_motion *motion,
                      const staged_run *run) {
    const history_sample *samples = run_samples(self->tree, run);
    size_t end = motion->spans.count + run->ends_static_link, first = end;
    while (first > 0 && motion->spans.items[first - 1].until >= samples->stamp)
        first--;
    for (uint32_t at = 0; first < end; first++) {
        tree_span span = motion->spans.items[first];
        while (at < run->count && samples[at].stamp < span.from)
            at++;
        if (at == run->count || samples[at].stamp > span.until)
            continue;
        span.until = samples[at].stamp;
        add_link(self, which, span);
    }
}

static void record_run(void *context, const staged_run *run) {
    archive *self = context;
    const tree_link *link = link_of(self->tree, run->id);
    const history_sample *samples = run_samples(self->tree, run);
    self->recorded = run->id;
    track *which =
        link->expires || self->tree->staging->restored ? NULL : find_or_add_track(self, run->id);
    if (!which)
        return;
    if (run->continuity == STAMPS_RESTART)
        expect_new_clock(self, which);
    if (run->continuity == STAMPS_RESUME)
        cut(self, which, link->motion->jump.reached + 1);
    if (!which->open)
        prepare_track(self, which, link, samples->stamp);
    end_links(self, which, link->motion, run);
    for (uint32_t i = 0; i < run->count; i++)
        add_sample(self, which, link, &samples[i]);
    if (run->plan.has_extras)
        note_variation(self, which);
}

void capture_attach(archive *self) {
    if (!self || !self->usable)
        return;
    self->tree->staging->on_run = record_run;
    self->tree->staging->context = self;
}

/* The fast paths add one sample, and tell only the observer. */
void capture_notice(archive *self, node_id id, unsigned change) {
    if (!self || !self->usable || !(change & CHANGE_SAMPLES))
        return;
    const tree_link *link = link_of(self->tree, id);
    bool is_fast = change == CHANGE_SAMPLES && self->recorded != id && !link->expires;
    self->recorded = NO_NODE;
    track *which = is_fast ? find_or_add_track(self, id) : archive_track(self, id);
    if (!which || !link->motion)
        return;
    const tree_history *history = &link->motion->history;
    if (is_fast) {
        history_sample newest = history_get(history, history->count - 1);
        add_sample(self, which, link, &newest);
    }
    if (which->open && history->count > MAX_INTERVALS)
        which->open->header.gap_threshold = history->gap_threshold;
}

/* ---- Edits ---- */

/* The frame's memory has been cut at the stamp, and may have got a last sample there. */
static void record_reparent(archive *self, track *which, const tree_link *link) {
    const tree_motion *motion = link->motion;
    const tree_history *history = &motion->history;
    ftree_time stamp = motion->static_from;
    prepare_track(self, which, link, stamp);
    cut(self, which, stamp);
    if (history->count > 0 && history->newest == stamp) {
        history_sample last = history_get(history, history->count - 1);
        add_sample(self, which, link, &last);
    }
    if (motion->spans.count > 0)
        add_link(self, which, motion->spans.items[motion->spans.count - 1]);
    add_link(self, which, (tree_span){stamp, TIME_MAX, link->parent, link->transform});
    archive_hurry(self);
}

static void record_removal(archive *self, track *which) {
    retire_series(self, which);
    expect_new_clock(self, which);
    which->record.removed = ++self->epoch;
    archive_hurry(self);
}

/* While a batch is held, its undo log has the new links. */
void capture_batch(archive *self) {
    for (size_t i = 0; self && self->usable && i < self->tree->undo_log.count; i++) {
        const undo_entry *entry = &self->tree->undo_log.items[i];
        const tree_link *link = &entry->link;
        bool reparents = entry->owns_motion && !link->expires && link->motion &&
                         link->rest == FTREE_REST_STATIC && link->motion->static_from != TIME_MIN;
        track *which =
            reparents ? find_or_add_track(self, entry->id) : archive_track(self, entry->id);
        if (!which)
            continue;
        if (link->kind == KIND_TOMBSTONE)
            record_removal(self, which);
        else if (reparents)
            record_reparent(self, which, link);
        else if (entry->owns_motion && (!link->motion || link->motion->history.count == 0))
            expect_new_clock(self, which);
    }
}

static void clear_track(archive *self, track *which) {
    if (!which || !which->record.series)
        return;
    /* Frames that are cleared together start their runs together. */
    which->run = self->epoch;
    track_close_block(which);
    which->starts_run = true;
    which->record.cleared = true;
    save_record(self, which);
    archive_hurry(self);
}

void capture_clear(archive *self, const char *const *names, size_t count) {
    if (!self)
        return;
    self->epoch++;
    for (size_t i = 0; i < (names ? count : self->tracks.all.count); i++)
        clear_track(self,
                    names ? archive_track(self, tree_find_frame(self->tree, name_trim(names[i])))
                          : self->tracks.all.items[i]);
}
