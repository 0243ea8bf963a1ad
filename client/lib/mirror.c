/* The thread that keeps a mirror's two copies current, and the functions that read them. */
#include "client/lib/left_right.h"
#include "client/lib/request_copy.h"
#include "core/base/error.h"
#include "core/base/monotonic.h"
#include "core/base/name.h"

#include <errno.h>
#include <frametree/mirror.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* Seconds. */
#define PING_PERIOD 0.5
#define FIRST_PAUSE 0.02
#define LONGEST_PAUSE 0.5

enum {
    ID_MIRROR = 1,
    ID_SYNC
};

struct ftree_mirror {
    left_right copies;
    alignas(CACHE_LINES) atomic_bool answering;
    bool answer_offline;

    alignas(CACHE_LINES) pthread_mutex_t lock; /* protects this group of members */
    pthread_cond_t changed;
    uint64_t syncs_asked, syncs_done, updates;
    double confirmed; /* the send time of the last `mirror_sync` that was answered */
    bool has_tried, connected;
    ftree_error why;

    /* Only the mirror's thread uses this group. */
    client_channel channel;
    rpc_request *request;
    bool syncing;
    uint64_t sync_covers;
    double sync_sent;

    int wake; /* an eventfd, as is the channel's `cancel` */
    pthread_t thread;
    bool has_thread;
};

/* ---- The thread ---- */

static void publish(ftree_mirror *self, wire_decoder *decoder) {
    if (!left_right_publish(&self->copies, decoder))
        return;
    pthread_mutex_lock(&self->lock);
    self->updates++;
    pthread_mutex_unlock(&self->lock);
}

static void confirm(ftree_mirror *self, wire_decoder *decoder) {
    if (!self->syncing || !self->copies.whole)
        decode_fail(decoder, FTREE_INVALID, "it confirms a copy that is not whole");
    publish(self, decoder);
    if (decoder->status != FTREE_OK)
        return;
    self->syncing = false;
    pthread_mutex_lock(&self->lock);
    self->confirmed = self->sync_sent;
    self->syncs_done = self->sync_covers;
    self->has_tried = self->connected = true;
    if (!self->answering) /* a store would invalidate every reader's cache line */
        self->answering = true;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

static ftree_status take_messages(ftree_mirror *self, ftree_error *error) {
    channel_message message;
    ftree_status status;
    while ((status = channel_next(&self->channel, &message, error)) == FTREE_OK) {
        const rpc_message *rpc = &message.rpc;
        if (rpc->type == RPC_REPLY && rpc->error) {
            ftree_error refusal;
            decode_error(&message.decoder, rpc->error, &refusal);
            return error_copy(error, &refusal);
        }
        if (rpc->type == RPC_REPLY && rpc->id == ID_SYNC)
            confirm(self, &message.decoder);
        else if (rpc->type == RPC_NOTIFICATION && value_equals(rpc->method, "changes"))
            left_right_apply(&self->copies, &message, self->confirmed);
        if (message.decoder.status != FTREE_OK)
            return channel_check_decoder(&self->channel, &message.decoder);
    }
    if (status != FTREE_PENDING)
        return status;
    wire_decoder decoder = {.error = error};
    publish(self, &decoder);
    return channel_check_decoder(&self->channel, &decoder);
}

/* One `mirror_sync` at a time serves every caller that asked before it was sent. */
static ftree_status sync_if_due(ftree_mirror *self, ftree_error *error) {
    if (self->syncing)
        return FTREE_OK;
    pthread_mutex_lock(&self->lock);
    self->sync_covers = self->syncs_asked;
    pthread_mutex_unlock(&self->lock);
    double now = monotonic_now();
    if (self->sync_covers == self->syncs_done && now < self->sync_sent + PING_PERIOD)
        return FTREE_OK;
    self->syncing = true;
    self->sync_sent = self->channel.last_activity = now;
    return request_pack(&self->channel.out, ID_SYNC, &(rpc_request){.method = METHOD_MIRROR_SYNC},
                        error);
}

static ftree_status await_messages(ftree_mirror *self, ftree_error *error) {
    client_channel *channel = &self->channel;
    channel_send(channel);
    double timeout = self->syncing ? channel_time_left(channel, 0)
                                   : self->sync_sent + PING_PERIOD - monotonic_now();
    eventfd_t ignored;
    if (socket_wait(channel->fd, channel_unsent(channel) ? POLLIN | POLLOUT : POLLIN, self->wake,
                    timeout) < 0) {
        eventfd_read(self->wake, &ignored);
        if (socket_wait(-1, 0, channel->cancel, 0) < 0)
            return error_set(error, FTREE_UNREACHABLE, NULL, "the mirror was closed");
    }
    ftree_status status = channel_exchange(channel, 0, error);
    return status == FTREE_OK && self->syncing ? channel_check_timeout(channel, 0, error) : status;
}

/* Returns when the connection has failed. */
static void follow(ftree_mirror *self, ftree_error *error) {
    ftree_info info;
    ftree_status status;
    do
        status = channel_connect(&self->channel, INFINITY, &info, error);
    while (status == FTREE_PENDING);
    if (status != FTREE_OK)
        return;
    left_right_restart(&self->copies, info.history);
    self->syncing = false;
    self->sync_sent = -INFINITY;
    if (request_pack(&self->channel.out, ID_MIRROR, self->request, error) == FTREE_OK)
        while (sync_if_due(self, error) == FTREE_OK && await_messages(self, error) == FTREE_OK &&
               take_messages(self, error) == FTREE_OK) {
        }
}

static void *run(void *context) {
    ftree_mirror *self = context;
    double pause = FIRST_PAUSE;
    do {
        ftree_error failure;
        follow(self, &failure);
        channel_close(&self->channel);
        pause = self->connected ? FIRST_PAUSE : fmin(2 * pause, LONGEST_PAUSE);
        pthread_mutex_lock(&self->lock);
        self->connected = false;
        self->answering = self->answering && self->answer_offline;
        self->has_tried = true;
        self->why = failure;
        pthread_cond_broadcast(&self->changed);
        pthread_mutex_unlock(&self->lock);
    } while (socket_wait(-1, 0, self->channel.cancel, pause) == 0 || errno != ECANCELED);
    return NULL;
}

/* ---- Lifetime ---- */

static ftree_status start_thread(ftree_mirror *self, ftree_error *error) {
    self->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    self->channel.cancel = eventfd(0, EFD_CLOEXEC);
    int failure = self->wake < 0 || self->channel.cancel < 0 ? errno : 0;
    /* Block all signals in the new thread, so that the program's own threads get them. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    failure = failure ? failure : pthread_create(&self->thread, NULL, run, self);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    self->has_thread = !failure;
    return failure ? error_set(error, FTREE_LIMIT, NULL, "cannot start the mirror's thread: %s",
                               strerror(failure))
                   : FTREE_OK;
}

static ftree_status start(ftree_mirror *self, const ftree_mirror_options *options,
                          ftree_error *error) {
    rpc_request request = {METHOD_MIRROR, .names = options->frames, .count = options->frame_count};
    if (!(self->request = request_copy(&request, error)) ||
        left_right_create(&self->copies, error) != FTREE_OK ||
        start_thread(self, error) != FTREE_OK)
        return error->status;
    if (options->client.lazy)
        return FTREE_OK;
    pthread_mutex_lock(&self->lock);
    while (!self->has_tried)
        pthread_cond_wait(&self->changed, &self->lock);
    ftree_status status = self->connected ? FTREE_OK : error_copy(error, &self->why);
    pthread_mutex_unlock(&self->lock);
    return status;
}

ftree_status ftree_mirror_open(const ftree_mirror_options *options, ftree_mirror **mirror,
                               ftree_error *error) {
    *mirror = NULL;
    ftree_mirror_options chosen = options ? *options : (ftree_mirror_options){0};
    ftree_mirror *self = aligned_alloc(alignof(ftree_mirror), sizeof *self);
    if (!self)
        return error_no_memory(error);
    *self = (ftree_mirror){.answer_offline = chosen.answer_offline,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .confirmed = -INFINITY,
                           .wake = -1};
    ftree_status status = channel_create(&self->channel, &chosen.client, error);
    if (status != FTREE_OK) {
        free(self);
        return status;
    }
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&self->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    error_format(&self->why, FTREE_UNREACHABLE, NULL, "it has not connected to %s yet",
                 self->channel.endpoint.label);
    ftree_error failure;
    if (start(self, &chosen, &failure) != FTREE_OK) {
        ftree_mirror_close(self);
        return error_copy(error, &failure);
    }
    *mirror = self;
    return error_none(error);
}

void ftree_mirror_close(ftree_mirror *mirror) {
    if (!mirror)
        return;
    if (mirror->has_thread) {
        eventfd_write(mirror->channel.cancel, 1);
        eventfd_write(mirror->wake, 1);
        pthread_join(mirror->thread, NULL);
    }
    if (mirror->wake >= 0)
        close(mirror->wake);
    if (mirror->channel.cancel >= 0)
        close(mirror->channel.cancel);
    channel_destroy(&mirror->channel);
    left_right_destroy(&mirror->copies);
    pthread_cond_destroy(&mirror->changed);
    pthread_mutex_destroy(&mirror->lock);
    free(mirror->request);
    free(mirror);
}

/* ---- Readers ---- */

ftree_mirror_state ftree_mirror_get_state(ftree_mirror *mirror, ftree_error *why) {
    pthread_mutex_lock(&mirror->lock);
    ftree_mirror_state state = {
        mirror->connected, monotonic_now() - mirror->confirmed, mirror->updates, {0}};
    (void)(state.connected ? error_none(why) : error_copy(why, &mirror->why));
    pthread_mutex_unlock(&mirror->lock);
    return state;
}

static ftree_status explain_offline(ftree_mirror *mirror, ftree_error *error) {
    ftree_error why;
    if (!error || ftree_mirror_get_state(mirror, &why).connected)
        return error_set(error, FTREE_UNREACHABLE, NULL, "the mirror was disconnected");
    return error_set(error, FTREE_UNREACHABLE, NULL, "the mirror is disconnected: %s", why.message);
}

ftree_status ftree_mirror_sync(ftree_mirror *mirror, double timeout, ftree_error *error) {
    double end = monotonic_now() + fmin(fmax(timeout, 0), 1e9);
    struct timespec deadline = {(time_t)end, (long)((end - floor(end)) * 1e9)};
    pthread_mutex_lock(&mirror->lock);
    uint64_t ticket = ++mirror->syncs_asked;
    eventfd_write(mirror->wake, 1);
    while (mirror->syncs_done < ticket &&
           pthread_cond_timedwait(&mirror->changed, &mirror->lock, &deadline) == 0) {
    }
    bool done = mirror->syncs_done >= ticket, connected = mirror->connected;
    pthread_mutex_unlock(&mirror->lock);
    if (done)
        return error_none(error);
    if (!connected)
        return explain_offline(mirror, error);
    return error_set(error, FTREE_NO_REPLY, NULL, "the daemon did not confirm the mirror in %g s",
                     timeout);
}

/* A partial copy can lack a frame that the daemon has. Say so in the message. */
static void explain_unknown(const ftree_mirror *mirror, ftree_error *error) {
    const rpc_request *request = mirror->request;
    for (size_t i = 0; i < request->count; i++)
        if (strcmp(name_trim(request->names[i]), error->name) == 0)
            return;
    size_t length = strlen(error->message);
    if (request->names)
        snprintf(error->message + length, sizeof error->message - length,
                 " (the mirror holds only its 'frames' and their ancestors)");
}

ftree_status ftree_mirror_lookup(ftree_mirror *mirror, const char *target, const char *source,
                                 const ftree_lookup_options *options, ftree_result *result,
                                 ftree_error *error) {
    if (!mirror->answering)
        return explain_offline(mirror, error);
    const ftree_tree *tree;
    atomic_uint *visit = left_right_enter(&mirror->copies, &tree);
    ftree_status status = ftree_tree_lookup(tree, target, source, options, result, error);
    left_right_leave(visit);
    if (status == FTREE_UNKNOWN_FRAME && error)
        explain_unknown(mirror, error);
    return status;
}

ftree_status ftree_mirror_read(ftree_mirror *mirror, ftree_read_fn *read, void *context,
                               ftree_error *error) {
    if (!mirror->answering)
        return explain_offline(mirror, error);
    const ftree_tree *tree;
    atomic_uint *visit = left_right_enter(&mirror->copies, &tree);
    ftree_status status = read(context, tree, error);
    left_right_leave(visit);
    return status;
}
