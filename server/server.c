#include "server/server.h"
#include "core/base/clock.h"
#include "server/archive/capture.h"
#include "server/methods/past.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "server/base/counters.h"
#include "server/methods/batch.h"
#include "server/methods/interleave.h"
#include "server/methods/serve.h"
#include "server/net/credentials.h"
#include "server/net/listeners.h"
#include "server/shm/sharing.h"
#include "server/store/saver.h"
#include "server/watch/replication.h"
#include "server/watch/watcher.h"
#include "server/work/jobs.h"
#include "server/work/thread.h"

#include <float.h>
#include <signal.h>

static void on_change(void *context, node_id id, unsigned change, ftree_time from) {
    server *self = context;
    if (self->saver)
        saver_notice(self->saver, id, change);
    capture_notice(self->archive, id, change);
    watches_notice(self->watches, node_at(self->tree, id)->hash, change);
    sharing_notice(self, id, change, from);
    replication_notice(self, id, change, from);
}

static ftree_status create_tree(server *self, ftree_error *error) {
    const server_settings *settings = self->settings;
    ftree_tree_options options = {.history = fmax(settings->history, DBL_MIN),
                                  .max_frames = settings->max_frames,
                                  .max_history_bytes = settings->max_history_bytes,
                                  .hash_seed = uv_hrtime(),
                                  .wall_clock = read_wall_clock,
                                  .monotonic_clock = read_monotonic_clock};
    uv_random(NULL, NULL, &options.hash_seed, sizeof options.hash_seed, 0, NULL);
    return ftree_tree_create(&options, &self->tree, error);
}

static void on_reload(uv_signal_t *handle, int number) {
    (void)number;
    if (credentials_reload(handle->loop->data))
        sharing_abandon(handle->loop->data);
}

ftree_status server_open(server *self, const server_settings *settings, const char *db,
                         ftree_error *error) {
    *self = (server){.settings = settings, .started = uv_hrtime()};
    connection_pool_init(&self->connections, &self->loop, &serve_callbacks,
                         settings->max_buffer_bytes);
    list_node *lists[] = {&self->writers,           &self->saving,
                          &self->blocked,           &self->decoding,
                          &self->working,           &self->replications,
                          &self->idle_replications, &self->unauthenticated,
                          &self->delayed,           NULL};
    for (list_node **each = lists; *each; each++)
        list_init(*each);
    int failure = uv_loop_init(&self->loop);
    if (failure)
        return error_set(error, FTREE_LIMIT, NULL, "cannot start: %s", uv_strerror(failure));
    self->loop.data = self;
    uv_prepare_init(&self->loop, &self->before_poll);
    uv_idle_init(&self->loop, &self->busy_poll);
    uv_timer_init(&self->loop, &self->expiry_timer);
    uv_timer_init(&self->loop, &self->hang_up_timer);
    uv_timer_init(&self->loop, &self->delay_timer);
    /* A SIGHUP that comes while the database loads is handled once the loop runs. */
    uv_signal_init(&self->loop, &self->reload_signal);
    uv_signal_start(&self->reload_signal, on_reload, SIGHUP);
    if (!tasks_open(self) || !jobs_open(self) || !past_readers_open(self) ||
        !msgpack_zone_init(&self->zone, 64 << 10) || !(self->watches = watches_create()) ||
        !(self->log = calloc(1, sizeof *self->log)) ||
        !(self->counters = calloc(1, sizeof *self->counters)))
        return error_no_memory(error);
    self->log->max_bytes = settings->max_log_bytes;

    ftree_status status = credentials_load(self, error);
    if (status != FTREE_OK || (status = listeners_resolve(self, error)) != FTREE_OK ||
        (status = create_tree(self, error)) != FTREE_OK ||
        (db && (status = saver_open(&self->loop, self->tree, self->log, db, settings->save_interval,
                                    &self->saver, error)) != FTREE_OK))
        return status;
    if (settings->keep > 0 && (status = archive_open(&self->loop, self->tree, settings, db,
                                                     &self->archive, error)) != FTREE_OK)
        return status;
    capture_attach(self->archive);
    self->tree->revision = self->log->committed;
    self->tree->observer = on_change;
    self->tree->observer_context = self;
    yield_end_write(self->tree);
    self->tree->yield.callback = interleave_lookups;
    return FTREE_OK;
}

/* While it is active, the loop polls without sleeping. */
static void busy_poll(uv_idle_t *handle) {
    (void)handle;
}

static void wake_loop(uv_timer_t *timer) {
    (void)timer;
}

/* Nothing expires while a batch is being saved, but the end of the save wakes the loop. */
static void expire_frames(server *self) {
    ftree_time due = self->tree->batch == BATCH_NONE ? ftree_tree_expire(self->tree) : TIME_MAX;
    if (due == TIME_MAX) {
        uv_timer_stop(&self->expiry_timer);
        return;
    }
    ftree_time now = tree_now(self->tree);
    uint64_t milliseconds = due > now ? instant_distance(now, due) / 1000000 : 0;
    uv_timer_start(&self->expiry_timer, wake_loop, milliseconds + 1, 0);
}

/* Ends a loop iteration. The work that the callbacks have left is done here, once for all of
 * them. */
static void before_poll(uv_prepare_t *handle) {
    server *self = handle->loop->data;
    self->read_time = 0;
    watches_begin_iteration(self->watches);
    watches_run(self->watches);
    connections_run(&self->connections.runnable);
    expire_frames(self);
    watches_run(self->watches);
    if (!list_is_empty(&self->writers))
        connections_flush(&self->connections); /* Only idle clients are served during a write. */
    batch_start(self);
    sharing_commit(self);
    bool has_more = replication_send(self);
    connections_flush(&self->connections);
    jobs_deliver(self);
    connections_flush(&self->connections);
    has_more |= jobs_start_next(self);
    tasks_start_next(self);
    self->connections.iteration++;
    self->interleave_after = 0;
    if (!has_more && !watches_are_ready(self->watches) &&
        list_is_empty(&self->connections.runnable))
        uv_idle_stop(&self->busy_poll);
    else
        uv_idle_start(&self->busy_poll, busy_poll);
}

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    uv_stop(handle->loop);
}

ftree_status server_run(server *self, ftree_error *error) {
    for (int i = 0; i < 2; i++) {
        uv_signal_init(&self->loop, &self->signals[i]);
        uv_signal_start(&self->signals[i], on_signal, i ? SIGINT : SIGTERM);
    }
    ftree_status status = listeners_start(self, error);
    if (status != FTREE_OK)
        return status;
    uv_prepare_start(&self->before_poll, before_poll);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    return FTREE_OK;
}

static void close_handle(uv_handle_t *handle, void *context) {
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

ftree_status server_close(server *self, ftree_error *error) {
    if (!self->loop.data)
        return FTREE_OK;
    self->stopping = true;
    ftree_status status = self->saver ? saver_stop(self->saver, error) : FTREE_OK;
    sharing_commit(self);
    replication_send(self);
    connections_flush(&self->connections);
    connections_close(&self->connections);
    past_readers_close(self);
    archive_stop(self->archive);
    jobs_close(self);
    tasks_close(self);
    ASSERT(self->connection_count == 0 && self->rejected_count == 0);
    ASSERT(self->wait_count == 0 && self->subscription_count == 0);
    ASSERT(list_is_empty(&self->replications) && list_is_empty(&self->unauthenticated));

    /* libuv restores the default action of the signals. They are blocked so that a second signal
     * cannot kill the process during its exit. */
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    listeners_stop(self);
    uv_walk(&self->loop, close_handle, NULL);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    uv_loop_close(&self->loop);

    saver_destroy(self->saver);
    archive_destroy(self->archive);
    free(self->past_readers);
    if (self->log)
        change_log_free(self->log);
    free(self->log);
    free(self->listeners);
    counters_destroy(self->counters);
    credentials_free(self);
    free(self->watches);
    free(self->jobs);
    free(self->tasks);
    ftree_tree_destroy(self->tree);
    if (self->zone.chunk_size)
        msgpack_zone_destroy(&self->zone);
    return status;
}
