#include "server/store/saver.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/transaction.h"
#include "server/base/background.h"
#include "server/base/log.h"
#include "server/store/saved_samples.h"
#include "server/store/store.h"

enum {
    RETRY_MILLISECONDS = 1000,
    /* Up to this many frames that stand still are saved along with those that moved. They take only
     * a few pages, and the joints of one robot then still have the same stamp after a crash. */
    MAX_STILL_FRAMES_SAVED = 128
};

typedef struct dirty_set {
    ARRAY(node_id) ids;
    ARRAY(bool) has;
} dirty_set;

struct saver {
    ftree_tree *tree;
    const change_log *log;
    store *file;
    uint64_t interval; /* in milliseconds */
    dirty_set frames, samples;
    dirty_set still; /* Their samples differ from the saved ones only in the stamp. */
    saved_samples saved;
    bool all_dirty; /* Memory ran out, so the sets above are incomplete. */
    bool releasing, due, failing, stopping;
    uint64_t commits;
    ftree_error failure;
    saver_done_fn *done;
    void *done_context;

    /* The store thread owns the job and its outcome while it is busy. A job that
     * failed is kept, so that the next one can repeat it. */
    store_job job;
    ftree_error outcome;
    background thread;
    uv_timer_t timer;
};

static inline bool on_loop_thread(const saver *self) {
    return !background_is_own_thread(&self->thread);
}

/* ---- What has changed ---- */

static bool dirty_add(dirty_set *set, node_id id) {
    if (!array_reserve(&set->has, (size_t)id + 1))
        return false;
    while (set->has.count <= id)
        set->has.items[set->has.count++] = false;
    return set->has.items[id] || (set->has.items[id] = array_push(&set->ids, id));
}

static void dirty_drain(dirty_set *set, store_job *job, bool sample_only) {
    for (size_t i = 0; i < set->ids.count; i++) {
        node_id id = set->ids.items[i];
        set->has.items[id] = false;
        if (link_is_durable(link_of(job->tree, id)))
            store_job_add(job, id, sample_only);
    }
    set->ids.count = 0;
}

static void dirty_free(dirty_set *set) {
    free(set->ids.items);
    free(set->has.items);
}

/* Takes the frames that have not moved out of `samples`, and puts them in `still`. */
static void separate_still_frames(saver *self) {
    dirty_set *set = &self->samples;
    size_t moved = 0;
    for (size_t i = 0; i < set->ids.count; i++) {
        node_id id = set->ids.items[i];
        if (saved_samples_match(&self->saved, self->tree, id) && dirty_add(&self->still, id))
            set->has.items[id] = false;
        else
            set->ids.items[moved++] = id;
    }
    set->ids.count = moved;
}

static void add_samples(saver *self, store_job *job) {
    separate_still_frames(self);
    dirty_drain(&self->samples, job, true);
    if (self->stopping || (job->rows.count > 0 && self->still.ids.count <= MAX_STILL_FRAMES_SAVED))
        dirty_drain(&self->still, job, true);
}

static void on_timer(uv_timer_t *timer) {
    saver *self = timer->data;
    self->due = true;
}

static void schedule_save(saver *self) {
    if (!self->due && !uv_is_active((uv_handle_t *)&self->timer))
        uv_timer_start(&self->timer, on_timer, self->interval, 0);
}

/* A retry never waits for a long interval, and writes that keep failing do not put it off. */
static void schedule_retry(saver *self) {
    if (!uv_is_active((uv_handle_t *)&self->timer) ||
        uv_timer_get_due_in(&self->timer) > RETRY_MILLISECONDS)
        uv_timer_start(&self->timer, on_timer, RETRY_MILLISECONDS, 0);
}

void saver_notice(saver *self, node_id id, unsigned change) {
    ASSERT(on_loop_thread(self));
    const tree_link *link = link_of(self->tree, id);
    if (self->releasing || !link_is_durable(link) || (link->imported && !(change & CHANGE_LINK)))
        return;
    self->all_dirty |= !dirty_add(change & CHANGE_LINK ? &self->frames : &self->samples, id);
    schedule_save(self);
}

void saver_release_batch(saver *self) {
    ASSERT(!self->thread.busy && !self->failing && !self->releasing);
    self->releasing = true;
    batch_release(self->tree);
    self->releasing = false;
}

static void fill_job(saver *self) {
    ftree_tree *tree = self->tree;
    store_job job = store_job_start(tree);
    job.forced = self->failing;
    for (size_t i = 0; i < tree->undo_log.count; i++) {
        const undo_entry *old = &tree->undo_log.items[i];
        if (link_is_durable(&old->link) || link_is_durable(link_of(tree, old->id)))
            store_job_add(&job, old->id, false);
    }
    store_job_add_log(&job, self->log);
    store_job_redo(&job, &self->job);
    dirty_drain(&self->frames, &job, false);
    for (node_id id = 0; self->all_dirty && id < tree->nodes.count; id++)
        if (link_is_durable(link_of(tree, id)))
            store_job_add(&job, id, false);
    if (self->due)
        add_samples(self, &job);
    saved_samples_record(&self->saved, &job);
    self->all_dirty = job.incomplete;
    self->due = false;
    store_job_free(&self->job);
    self->job = job;
}

/* ---- The two threads ---- */

static void run_job(void *context) {
    saver *self = context;
    self->outcome.status = store_commit(self->file, &self->job, &self->outcome);
}

void saver_start(saver *self, saver_done_fn *done, void *context) {
    ASSERT(on_loop_thread(self) && !self->thread.busy);
    fill_job(self);
    self->done = done;
    self->done_context = context;
    background_start(&self->thread);
}

static void finish_job(void *context) {
    saver *self = context;
    bool failed = self->outcome.status != FTREE_OK;
    if (failed != self->failing)
        log_line("%s", failed ? self->outcome.message : "the database works again");
    self->failing = failed;
    if (failed) {
        self->failure = self->outcome;
        schedule_retry(self);
    } else {
        self->commits += !store_job_is_empty(&self->job);
        store_job_free(&self->job);
    }
    if (self->done)
        self->done(self->done_context, saver_failure(self));
}

bool saver_is_busy(const saver *self) {
    return self->thread.busy;
}

bool saver_is_due(const saver *self) {
    return self->due;
}

const ftree_error *saver_failure(const saver *self) {
    return self->failing ? &self->failure : NULL;
}

uint64_t saver_commits(const saver *self) {
    return self->commits;
}

/* ---- Lifetime ---- */

ftree_status saver_open(uv_loop_t *loop, ftree_tree *tree, change_log *log, const char *path,
                        double interval, saver **opened, ftree_error *error) {
    saver *self = calloc(1, sizeof *self);
    if (!self)
        return error_no_memory(error);
    self->tree = tree;
    self->log = log;
    self->interval = (uint64_t)(interval * 1000);
    ftree_status status = store_open(path, tree, log, &self->file, error);
    if (status != FTREE_OK) {
        free(self);
        return status;
    }
    self->timer.data = self;
    background_init(&self->thread, loop, run_job, finish_job, self);
    uv_timer_init(loop, &self->timer);
    *opened = self;
    log_line("%zu frames in %s", tree->frame_count, path);
    return FTREE_OK;
}

ftree_status saver_stop(saver *self, ftree_error *error) {
    background_await(&self->thread);
    self->due = self->stopping = true;
    saver_start(self, NULL, NULL);
    background_await(&self->thread);
    background_close(&self->thread);
    store_close(self->file);
    if (!self->failing)
        return FTREE_OK;
    return error_set(error, FTREE_STORAGE, NULL, "the newest samples are not saved: %s",
                     self->failure.message);
}

void saver_destroy(saver *self) {
    if (!self)
        return;
    ASSERT(self->thread.quit);
    store_job_free(&self->job);
    dirty_free(&self->frames);
    dirty_free(&self->samples);
    dirty_free(&self->still);
    saved_samples_free(&self->saved);
    free(self);
}
