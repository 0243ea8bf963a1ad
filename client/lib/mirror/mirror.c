/* A mirror's lifetime and state. */
#include "client/lib/mirror/follow.h"
#include "client/lib/mirror/state.h"
#include "client/lib/request_copy.h"
#include "core/base/error.h"
#include "core/base/monotonic.h"
#include "core/base/thread.h"

#include <errno.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* ---- Lifetime ---- */

static ftree_status start_thread(ftree_mirror *self, ftree_error *error) {
    self->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    self->channel.cancel = eventfd(0, EFD_CLOEXEC);
    int failure = self->wake < 0 || self->channel.cancel < 0 ? errno : 0;
    failure = failure ? failure : thread_start(&self->thread, mirror_follow, self);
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
    self->may_share = !chosen.no_shared_memory && self->channel.endpoint.address.path[0];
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
    copy_pool_clear(&mirror->windows);
    copy_pool_clear(&mirror->wholes);
    left_right_destroy(&mirror->copies);
    pthread_cond_destroy(&mirror->changed);
    pthread_mutex_destroy(&mirror->lock);
    free(mirror->request);
    free(mirror);
}

/* ---- State ---- */

ftree_mirror_state ftree_mirror_get_state(ftree_mirror *mirror, ftree_error *why) {
    pthread_mutex_lock(&mirror->lock);
    mirror_count_update(mirror, false);
    const mirror_side *side;
    atomic_uint *visit = left_right_enter(&mirror->copies, &side);
    ftree_mirror_state state = {.connected = mirror->connected,
                                .age = monotonic_now() - mirror->confirmed,
                                .updates = mirror->updates,
                                .shared_memory = side_is_shared(side)};
    left_right_leave(visit);
    (void)(state.connected ? error_none(why) : error_copy(why, &mirror->why));
    pthread_mutex_unlock(&mirror->lock);
    return state;
}

ftree_status ftree_mirror_sync(ftree_mirror *mirror, double timeout, ftree_error *error) {
    double deadline = monotonic_now() + fmax(timeout, 0);
    pthread_mutex_lock(&mirror->lock);
    uint64_t ticket = ++mirror->syncs_asked;
    eventfd_write(mirror->wake, 1);
    while (mirror->syncs_done < ticket && mirror_wait(mirror, deadline)) {
    }
    mirror_count_update(mirror, false);
    ftree_status status = error_none(error);
    if (mirror->syncs_done < ticket)
        status = !mirror->connected
                     ? mirror_explain_offline(mirror, error)
                     : error_set(error, FTREE_NO_REPLY, NULL,
                                 "the mirror did not catch up with the daemon in %g s", timeout);
    pthread_mutex_unlock(&mirror->lock);
    return status;
}
