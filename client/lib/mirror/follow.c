#include "client/lib/mirror/follow.h"

#include "client/lib/mirror/state.h"
#include "core/base/error.h"
#include "core/base/monotonic.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>

/* Seconds. */
#define FIRST_PAUSE 0.02
#define LONGEST_PAUSE 0.5

enum {
    ID_MIRROR = 1,
    ID_SYNC,
    ID_SHARE,
    ID_UNSHARE
};

static void publish(ftree_mirror *self, wire_decoder *decoder) {
    left_right_publish(&self->copies, decoder);
    if (!self->copies.swapped)
        return;
    pthread_mutex_lock(&self->lock);
    mirror_count_update(self, self->copies.front_changed);
    self->copies.swapped = self->copies.front_changed = false;
    self->events++;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
}

static void confirm(ftree_mirror *self, wire_decoder *decoder) {
    if (!self->syncing || !self->copies.whole)
        decode_fail(decoder, FTREE_INVALID, "it confirms a copy that is incomplete");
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

static ftree_status send_request(ftree_mirror *self, uint64_t id, rpc_method method,
                                 ftree_error *error) {
    return request_pack(&self->channel.out, id, &(rpc_request){.method = method}, error);
}

static ftree_status start_feed(ftree_mirror *self, ftree_error *error) {
    self->syncing = false;
    self->sync_sent = -INFINITY;
    self->copies.segment = self->channel.descriptor;
    self->copies.asked = monotonic_now();
    return request_pack(&self->channel.out, ID_MIRROR, self->request, error);
}

static ftree_status stop_sharing(ftree_mirror *self, ftree_error *error) {
    self->sharing = false;
    return send_request(self, ID_UNSHARE, METHOD_MIRROR_UNSHARE, error);
}

/* Each side will have a mapping of its own. */
static bool can_map(int segment) {
    segment_view trials[2] = {0};
    bool mapped = segment_map(&trials[0], segment) && segment_map(&trials[1], segment);
    segment_unmap(&trials[0]);
    segment_unmap(&trials[1]);
    return mapped;
}

/* An older daemon refuses `mirror_share`, and a proxy drops the descriptor. */
static ftree_status take_segment(ftree_mirror *self, bool offered, ftree_error *error) {
    self->channel.takes_descriptor = false;
    self->sharing = offered && can_map(self->channel.descriptor);
    if (!self->sharing)
        channel_close_descriptor(&self->channel);
    ftree_status status = offered && !self->sharing ? stop_sharing(self, error) : FTREE_OK;
    return status == FTREE_OK ? start_feed(self, error) : status;
}

static ftree_status take_messages(ftree_mirror *self, ftree_error *error) {
    channel_message message;
    ftree_status status;
    while ((status = channel_next(&self->channel, &message, error)) == FTREE_OK) {
        const rpc_message *rpc = &message.rpc;
        if (rpc->type == RPC_REPLY && rpc->id == ID_SHARE && self->channel.takes_descriptor) {
            if ((status = take_segment(self, !rpc->error, error)) != FTREE_OK)
                return status;
            continue;
        }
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
    if (self->copies.whole && !side_is_shared(left_right_front(&self->copies))) {
        self->sharing = false;
        self->copies.segment = -1;
        channel_close_descriptor(&self->channel);
    }
    return channel_check_decoder(&self->channel, &decoder);
}

/* A recent heartbeat in shared memory confirms the copy at no cost to the daemon. */
static bool confirm_by_heartbeat(ftree_mirror *self, double now) {
    const mirror_side *side = left_right_front(&self->copies);
    if (!self->connected || !side_is_shared(side))
        return false;
    const segment_header *header = view_header(&side->segment);
    double beat = (double)side_our_time(side, header->heartbeat) / SECOND;
    if (beat < now - PING_PERIOD || header->shape != side->shape)
        return false;
    pthread_mutex_lock(&self->lock);
    self->confirmed = fmax(self->confirmed, fmin(beat, now));
    pthread_mutex_unlock(&self->lock);
    self->sync_sent = fmin(beat, now);
    return true;
}

/* One `mirror_sync` at a time serves every caller that asked before it was sent. */
static ftree_status sync_if_due(ftree_mirror *self, ftree_error *error) {
    if (self->syncing)
        return FTREE_OK;
    pthread_mutex_lock(&self->lock);
    self->sync_covers = self->syncs_asked;
    bool unshare = self->sharing && self->wants_samples;
    pthread_mutex_unlock(&self->lock);
    if (unshare && stop_sharing(self, error) != FTREE_OK)
        return error->status;
    double now = monotonic_now();
    if (self->sync_covers == self->syncs_done &&
        (now < self->sync_sent + PING_PERIOD || confirm_by_heartbeat(self, now)))
        return FTREE_OK;
    self->syncing = true;
    self->sync_sent = self->channel.last_activity = now;
    return send_request(self, ID_SYNC, METHOD_MIRROR_SYNC, error);
}

static ftree_status await_messages(ftree_mirror *self, ftree_error *error) {
    client_channel *channel = &self->channel;
    channel_send(channel);
    double timeout = self->syncing ? channel_time_left(channel, 0)
                                   : self->sync_sent + PING_PERIOD - monotonic_now();
    eventfd_t ignored;
    if (socket_wait(channel->fd, channel_wants_write(channel) ? POLLIN | POLLOUT : POLLIN,
                    self->wake, timeout) < 0) {
        eventfd_read(self->wake, &ignored);
        if (socket_wait(-1, 0, channel->cancel, 0) < 0)
            return error_set(error, FTREE_UNREACHABLE, NULL, "the mirror was closed");
    }
    ftree_status status = channel_exchange(channel, 0, error);
    return status == FTREE_OK && self->syncing ? channel_check_timeout(channel, 0, error) : status;
}

static ftree_status ask_for_segment(ftree_mirror *self, ftree_error *error) {
    self->syncing = true; /* the reply is awaited, and timed, as that of a sync is */
    self->channel.takes_descriptor = true;
    return send_request(self, ID_SHARE, METHOD_MIRROR_SHARE, error);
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
    self->sharing = false;
    if ((self->may_share ? ask_for_segment(self, error) : start_feed(self, error)) == FTREE_OK)
        while (sync_if_due(self, error) == FTREE_OK && await_messages(self, error) == FTREE_OK &&
               take_messages(self, error) == FTREE_OK) {
        }
}

void *mirror_follow(void *context) {
    ftree_mirror *self = context;
    double pause = FIRST_PAUSE;
    do {
        ftree_error failure;
        follow(self, &failure);
        channel_close(&self->channel);
        pause = self->connected ? FIRST_PAUSE : fmin(2 * pause, LONGEST_PAUSE);
        pthread_mutex_lock(&self->lock);
        self->connected = self->wants_samples = false;
        self->events++;
        self->answering = self->answering && self->answer_offline;
        self->has_tried = true;
        self->why = failure;
        pthread_cond_broadcast(&self->changed);
        pthread_mutex_unlock(&self->lock);
    } while (socket_wait(-1, 0, self->channel.cancel, pause) == 0 || errno != ECANCELED);
    return NULL;
}
