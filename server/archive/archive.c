#include "server/archive/archive.h"

#include "server/base/log.h"
#include "server/store/database.h"

#include <stdio.h>
#include <unistd.h>

enum {
    COMMIT_MILLISECONDS = 1000,
    EARLY_COMMIT_BYTES = 4 << 20,
    MAX_WAITING_BYTES = 128 << 20
};

static int64_t wall_milliseconds(const archive *self) {
    return self->tree->options.wall_clock(self->tree->options.clock_context) / 1000000;
}

/* ---- Starting a commit ---- */

static past_update *add_update(update_list *list, update_kind kind) {
    past_update *update = calloc(1, sizeof *update);
    if (!update || !array_push(list, update)) {
        free(update);
        return NULL;
    }
    update->kind = kind;
    return update;
}

static bool add_track_update(update_list *list, update_kind kind, const track *which) {
    past_update *update = add_update(list, kind);
    if (!update)
        return false;
    update->track.record = which->record;
    snprintf(update->track.name, sizeof update->track.name, "%s", which->name);
    return true;
}

/* The updates of a failed commit are still in its list, and these follow them. */
static bool hand_over(archive *self) {
    update_list *updates = &self->commit.updates;
    for (size_t i = 0; i < self->touched.count; i++) {
        track *each = self->touched.items[i];
        if (each->changed && !add_track_update(updates, UPDATE_TRACK, each))
            return false;
        each->changed = false;
    }
    if (!array_reserve(updates, updates->count + self->pending.count))
        return false;
    for (size_t i = 0; i < self->pending.count; i++)
        updates->items[updates->count++] = self->pending.items[i];
    for (size_t i = 0; i < self->touched.count; i++) {
        track *each = self->touched.items[i];
        each->writing_from = instant_earlier(each->writing_from, each->pending_from);
        each->pending_from = TIME_MAX;
        track_close_block(each);
    }
    self->writing_bytes += self->pending_bytes;
    self->pending.count = self->pending_bytes = 0;
    return true;
}

static void on_timer(uv_timer_t *timer);

static void schedule(archive *self, uint64_t milliseconds) {
    if (!uv_is_active((uv_handle_t *)&self->timer) ||
        uv_timer_get_due_in(&self->timer) > milliseconds)
        uv_timer_start(&self->timer, on_timer, milliseconds, 0);
}

static void on_timer(uv_timer_t *timer) {
    archive *self = timer->data;
    self->urgent = self->writer.busy;
    if (self->writer.busy)
        return;
    if (!hand_over(self)) {
        schedule(self, COMMIT_MILLISECONDS);
        return;
    }
    self->commit.epoch = self->epoch;
    self->commit.now = wall_milliseconds(self);
    self->commits_started++;
    background_start(&self->writer);
}

void archive_hurry(archive *self) {
    if (!self->failing)
        schedule(self, 0);
}

bool archive_touch(archive *self, track *which, ftree_time from) {
    if (which->pending_from == TIME_MAX)
        schedule(self, COMMIT_MILLISECONDS);
    which->pending_from = instant_earlier(which->pending_from, from);
    return which->listed || (which->listed = array_push(&self->touched, which));
}

/* Updates other than samples are rare and costly to lose, so they may take more room. */
past_update *archive_queue(archive *self, update_kind kind) {
    size_t most = kind == UPDATE_SAMPLES ? MAX_WAITING_BYTES : MAX_WAITING_BYTES / 4 * 5;
    if (self->pending_bytes > EARLY_COMMIT_BYTES)
        archive_hurry(self);
    past_update *update =
        self->pending_bytes + self->writing_bytes < most ? add_update(&self->pending, kind) : NULL;
    self->pending_bytes += update ? sizeof *update : 0;
    return update;
}

/* ---- After a commit ---- */

static void set_trouble(archive *self, const ftree_error *trouble) {
    if (strcmp(trouble->message, self->trouble.message) != 0)
        log_line("%s", trouble->status == FTREE_OK ? "the past is kept again" : trouble->message);
    self->trouble = *trouble;
}

void archive_report_damage(archive *self, const ftree_error *damage) {
    if (strcmp(damage->message, self->damage.message) != 0)
        log_line("%s", damage->message);
    self->damage = *damage;
}

const ftree_error *archive_failure(const archive *self) {
    return self->trouble.status != FTREE_OK  ? &self->trouble
           : self->damage.status != FTREE_OK ? &self->damage
                                             : NULL;
}

static void report_outcome(archive *self) {
    const past_commit *commit = &self->commit;
    ftree_error trouble = {0};
    if (commit->replaced) {
        error_format(&trouble, FTREE_STORAGE, NULL,
                     "the past starts anew, and any old file now ends in .damaged: %s",
                     commit->damage.message);
        archive_report_damage(self, &trouble);
        trouble = (ftree_error){0};
    }
    if (!file_is_ok(&commit->file))
        error_format(&trouble, FTREE_STORAGE, NULL, "the past is not being kept%s: %s",
                     self->usable ? "" : " until the daemon restarts", commit->file.error.message);
    else if (self->losing)
        error_format(&trouble, FTREE_STORAGE, NULL,
                     "some samples are missing from %s, because the disk did not keep up",
                     self->path.text);
    else if (commit->short_of_space)
        error_format(&trouble, FTREE_STORAGE, NULL,
                     "the disk of %s is nearly full, so the oldest samples go early",
                     self->path.text);
    set_trouble(self, &trouble);
    self->losing = false;
}

static void note_new_file(archive *self) {
    self->generation++;
    self->writing_bytes = 0;
    for (size_t i = 0; i < self->tracks.all.count; i++) {
        track *each = self->tracks.all.items[i];
        each->oldest = each->pending_from;
        each->changed = archive_touch(self, each, TIME_MAX);
    }
}

static void note_success(archive *self) {
    const trim_report *trimmed = &self->commit.trimmed;
    for (size_t i = 0; i < trimmed->count; i++) {
        const trimmed_series *cut = &trimmed->items[i];
        track *each = tracks_find(&self->tracks, cut->name, tree_hash(self->tree, cut->name));
        if (each && each->record.series == cut->series)
            each->oldest = instant_earlier(cut->oldest, each->pending_from);
    }
    size_t kept = 0;
    for (size_t i = 0; i < self->touched.count; i++) {
        track *each = self->touched.items[i];
        each->writing_from = TIME_MAX;
        if ((each->listed = each->changed || each->open || each->pending_from != TIME_MAX))
            self->touched.items[kept++] = each;
    }
    self->touched.count = kept;
    self->writing_bytes = 0;
    self->bytes = (uint64_t)self->commit.bytes;
}

/* Forgets the frames that were removed before the oldest row arrived. It visits every track, so it
 * waits until their number has doubled. */
static void sweep_tracks(archive *self) {
    if (self->tracks.all.count <= 2 * self->tracks_swept)
        return;
    for (uint32_t at = (uint32_t)self->tracks.all.count; at-- > 0;) {
        const track *each = self->tracks.all.items[at];
        if (!each->listed && each->record.series == 0 &&
            each->record.removed <= self->commit.oldest_epoch &&
            tree_find_frame(self->tree, each->name) == NO_NODE &&
            add_track_update(&self->commit.updates, UPDATE_FORGET, each))
            tracks_remove(&self->tracks, at);
    }
    self->tracks_swept = self->tracks.all.count;
}

/* An idle daemon wakes only when something is due to expire. */
static void schedule_expiry(archive *self) {
    const past_commit *commit = &self->commit;
    if (commit->oldest_arrival == INT64_MAX)
        return;
    int64_t wait = commit->oldest_arrival + commit->keep_milliseconds - wall_milliseconds(self);
    schedule(self, (uint64_t)(wait > 0 ? wait : 0) + COMMIT_MILLISECONDS / 4);
}

static void run_commit(void *context) {
    commit_run(&((archive *)context)->commit);
}

static void end_commit(void *context) {
    archive *self = context;
    self->commits_ended++;
    self->failing = !file_is_ok(&self->commit.file);
    report_outcome(self);
    if (self->commit.replaced)
        note_new_file(self);
    if (self->failing) {
        schedule(self, COMMIT_MILLISECONDS);
    } else {
        note_success(self);
        sweep_tracks(self);
        schedule_expiry(self);
    }
    if (self->urgent)
        schedule(self, 0);
}

/* ---- Lifetime ---- */

ftree_status archive_open(uv_loop_t *loop, const ftree_tree *tree, const server_settings *settings,
                          const char *database, archive **opened, ftree_error *error) {
    archive *self = *opened = calloc(1, sizeof *self);
    if (!self)
        return error_no_memory(error);
    self->tree = tree;
    self->path = past_path_of(database);
    self->recorded = NO_NODE;
    self->timer.data = self;
    uv_timer_init(loop, &self->timer);
    background_init(&self->writer, loop, run_commit, end_commit, self);
    self->writer.gives_way = true;
    self->commit.keep_milliseconds = (int64_t)(settings->keep * 1000);
    self->commit.keep_bytes = (int64_t)settings->keep_bytes;
    commit_open(&self->commit, self->path.text, tree, &self->tracks);
    self->epoch = self->first_epoch = self->commit.epoch;
    self->bytes = (uint64_t)self->commit.bytes;
    self->usable = file_is_ok(&self->commit.file);
    report_outcome(self);
    if (self->usable)
        schedule(self, 0); /* The limits may be new. */
    return FTREE_OK;
}

void archive_stop(archive *self) {
    if (!self)
        return;
    background_await(&self->writer);
    if (self->usable)
        on_timer(&self->timer);
    background_await(&self->writer);
    background_close(&self->writer);
    uv_timer_stop(&self->timer);
    commit_close(&self->commit);
}

void archive_destroy(archive *self) {
    if (!self)
        return;
    updates_free(&self->pending);
    free(self->touched.items);
    tracks_free(&self->tracks);
    free(self);
}

ftree_status archive_backup(const char *database, const char *copy, ftree_error *error) {
    past_path from = past_path_of(database), to = past_path_of(copy);
    if (access(from.text, F_OK) != 0)
        return FTREE_OK;
    past_file file;
    file_open(&file, from.text, false);
    store source = {.path = from.text, .db = file.db};
    if (file_is_ok(&file) && database_check(&source, &file.error) == FTREE_OK)
        database_copy(&source, to.text, &file.error);
    file_close(&file);
    return file_is_ok(&file)
               ? FTREE_OK
               : error_set(error, FTREE_STORAGE, NULL, "%s has the frames, but not their past: %s",
                           copy, file.error.message);
}
