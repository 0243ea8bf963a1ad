#include "client/lib/client.h"

#include "core/base/error.h"
#include "core/base/monotonic.h"

/* A pipeline is sent in pieces of this many bytes. They are small while the daemon is idle.
 * Otherwise they are large, because one send costs as much as packing a hundred requests. */
enum {
    SEND_TO_IDLE = 8 << 10,
    SEND_TO_BUSY = 32 << 10
};

/* No pending call has this id. */
#define PING_ID UINT32_MAX

/* ---- Signs of life ---- */

/* Subscriptions and waiting reads are silent while nothing happens, as a frozen daemon is. */
static bool needs_pings(const ftree_client *client) {
    if (!client->connected || client->pinging)
        return false;
    return client->pending.count == 0
               ? client->subscriptions.count > 0
               : client->pending.longest_wait > 0 && client->channel.may_probe;
}

static double time_to_ping(const ftree_client *client) {
    return client->channel.last_activity + PING_PERIOD - monotonic_now();
}

/* Returns the seconds for which the daemon has been asked to wait before it replies. */
static double extra_wait(const ftree_client *client) {
    bool pinged = client->pinging && client->channel.may_probe;
    return client->connected && !pinged ? client->pending.longest_wait : 0;
}

static bool awaits_reply(const ftree_client *client) {
    return client->pending.count > 0 || client->pinging;
}

/* Returns the seconds until check_silence has something to do. */
static double time_to_check(const ftree_client *client) {
    if (needs_pings(client))
        return time_to_ping(client);
    return awaits_reply(client) ? channel_time_left(&client->channel, extra_wait(client))
                                : INFINITY;
}

static ftree_status check_silence(ftree_client *client, ftree_error *failure) {
    client_channel *channel = &client->channel;
    if (needs_pings(client) && time_to_ping(client) <= 0) {
        client->pinging = true;
        channel->last_activity = monotonic_now();
        ftree_status status =
            request_pack(&channel->out, PING_ID, &(rpc_request){.method = METHOD_PING}, failure);
        channel_send(channel);
        return status;
    }
    client->timed_out = awaits_reply(client) &&
                        channel_check_timeout(channel, extra_wait(client), failure) != FTREE_OK;
    return client->timed_out ? FTREE_NO_REPLY : FTREE_OK;
}

/* ---- The connection ---- */

static void disconnect(ftree_client *client, const ftree_error *reason) {
    pending_fail_all(&client->pending, reason, client->connected);
    client->connected = client->pinging = false;
    buffer_free(&client->held);
    channel_close(&client->channel);
}

static ftree_status deliver(ftree_client *client, ftree_error *failure) {
    for (;;) {
        if (pending_take_fast_reply(&client->pending, &client->channel)) {
            client->arrivals++;
            continue;
        }
        channel_message message;
        ftree_status status = channel_next(&client->channel, &message, failure);
        if (status != FTREE_OK)
            return status == FTREE_PENDING ? FTREE_OK : status;
        if (message.rpc.type == RPC_REPLY && message.rpc.id == PING_ID && client->pinging) {
            client->pinging = false; /* Even an older daemon's refusal is a sign of life. */
            continue;
        }
        client->arrivals++;
        if (message.rpc.type == RPC_REPLY)
            pending_take_reply(&client->pending, &message);
        else if (value_equals(message.rpc.method, "poses"))
            subscriptions_deliver(&client->subscriptions, &message.decoder, message.rpc.params);
        if (message.decoder.status != FTREE_OK)
            return channel_check_decoder(&client->channel, &message.decoder);
    }
}

static ftree_status exchange(ftree_client *client, double timeout, ftree_error *failure) {
    client->timed_out = false;
    ftree_status status = channel_exchange(&client->channel, timeout, failure);
    if (status == FTREE_OK)
        status = check_silence(client, failure);
    return status == FTREE_OK ? deliver(client, failure) : status;
}

/* Sends, waits and delivers once. A failure closes the connection and ends every pending call. */
static ftree_status poll_once(ftree_client *client, double timeout, ftree_error *error) {
    ftree_error failure;
    if (exchange(client, timeout, &failure) == FTREE_OK)
        return FTREE_OK;
    disconnect(client, &failure);
    return error_copy(error, &failure);
}

static void await_answers(ftree_client *client, bool first) {
    poll_once(client, first ? SOCKET_TIMEOUT : time_to_check(client), NULL);
}

/* Waits for what the caller would see: data, room to send, or a signal. Pings and probes go on
 * meanwhile, and do not end the wait. */
static ftree_status poll_within(ftree_client *client, double timeout, ftree_error *error) {
    if (timeout == 0)
        return poll_once(client, 0, error);
    double deadline = monotonic_now() + timeout;
    uint64_t arrivals = client->arrivals;
    for (;;) {
        bool was_pinging = client->pinging;
        double wait = fmin(timeout, time_to_check(client)), wait_end = monotonic_now() + wait;
        ftree_status status = poll_once(client, wait, error);
        double now = monotonic_now();
        bool woke_for_caller = now < wait_end && was_pinging == client->pinging;
        timeout = deadline - now;
        if (status != FTREE_OK || client->arrivals != arrivals || woke_for_caller || timeout <= 0)
            return status;
    }
}

/* ---- Connecting ---- */

/* Waits once, for up to `timeout` seconds. Returns FTREE_PENDING until the channel is open and the
 * subscriptions are renewed. */
static ftree_status connect_step(ftree_client *client, double timeout, ftree_error *failure) {
    client_channel *channel = &client->channel;
    ftree_info info;
    bool was_open = channel->stage == CHANNEL_OPEN;
    ftree_status status =
        was_open ? exchange(client, fmin(timeout, channel_time_left(channel, 0)), failure)
                 : channel_connect(channel, timeout, &info, failure);
    if (status != FTREE_OK)
        return status;
    if (!was_open)
        subscriptions_renew(&client->subscriptions, &client->pending, channel);
    return subscriptions_check_renewed(&client->subscriptions, failure);
}

static void release_held(ftree_client *client) {
    buffer_free(&client->channel.out); /* all of it has been answered */
    client->channel.out = client->held;
    client->channel.sent = 0;
    client->held = (wire_buffer){0};
    client->connected = true;
    channel_send(&client->channel);
}

/* Returns FTREE_PENDING if the timeout passes first. A failure ends the held calls. */
static ftree_status connect_within(ftree_client *client, double timeout, ftree_error *error) {
    double deadline = monotonic_now() + timeout;
    ftree_error failure;
    ftree_status status;
    do
        status = connect_step(client, timeout, &failure);
    while (status == FTREE_PENDING && (timeout = deadline - monotonic_now()) > 0);
    if (status == FTREE_PENDING)
        return error_set(error, FTREE_PENDING, NULL, "connecting to %s",
                         client->channel.endpoint.label);
    if (status == FTREE_OK) {
        release_held(client);
        return FTREE_OK;
    }
    if (status == FTREE_NO_REPLY)
        failure.status = FTREE_UNREACHABLE;
    disconnect(client, &failure);
    return error_copy(error, &failure);
}

static ftree_status connect_now(ftree_client *client, ftree_error *error) {
    return client->connected ? FTREE_OK : connect_within(client, INFINITY, error);
}

/* ---- Starting calls ---- */

/* Closes a connection that the daemon has already closed, so that a request that cannot be repeated
 * is not sent on it. If the connection was still being set up, the held calls stay queued for the
 * next attempt. */
static void drop_if_ended(ftree_client *client) {
    if (client->channel.fd < 0 || !socket_has_ended(client->channel.fd))
        return;
    while (client->connected)
        poll_once(client, 0, NULL);
    pending_drop_single_calls(&client->pending); /* they can only be renewals */
    channel_close(&client->channel);
}

void client_await_renewals(ftree_client *client) {
    if (client->channel.stage == CHANNEL_OPEN)
        connect_now(client, NULL);
}

ftree_status client_call_here(ftree_client *client, const rpc_request *request, client_call call) {
    if (!client->connected)
        return error_set(call.error, FTREE_NO_REPLY, NULL, "lost the connection to %s",
                         client->channel.endpoint.label);
    /* A pipelined call may share the caller's error, so it cannot show when this call ends. */
    ftree_error outcome, *error = call.error;
    call.error = &outcome;
    outcome.status = pending_add(&client->pending, &client->channel, &client->channel.out, request,
                                 call, SLOT_SINGLE, &outcome);
    for (bool first = true; outcome.status == FTREE_PENDING; first = false)
        await_answers(client, first);
    return outcome.status == FTREE_OK ? error_none(error) : error_copy(error, &outcome);
}

ftree_status client_call_now(ftree_client *client, const rpc_request *request, client_call call) {
    if (request_is_write(request) || !client->connected)
        drop_if_ended(client);
    ftree_status status = connect_now(client, call.error);
    if (status == FTREE_OK)
        status = client_call_here(client, request, call);
    if (status != FTREE_NO_REPLY || request_is_write(request) || client->timed_out)
        return status;
    status = connect_now(client, call.error);
    return status == FTREE_OK ? client_call_here(client, request, call) : status;
}

ftree_status client_call_start(ftree_client *client, const rpc_request *request, client_call call) {
    if (!client->pipelining)
        return client_call_now(client, request, call);
    if (client->connected ? client->pending.count == 0 : client->held.size == 0)
        drop_if_ended(client);
    ftree_error refusal;
    ftree_status status = client->connected ? FTREE_OK : connect_within(client, 0, &refusal);
    size_t unsent = channel_unsent(&client->channel);
    if (status == FTREE_OK || status == FTREE_PENDING)
        status = pending_add(&client->pending, &client->channel,
                             client->connected ? &client->channel.out : &client->held, request,
                             call, SLOT_PIPELINED, &refusal);
    if (status != FTREE_PENDING) {
        pending_fail_pipeline(&client->pending, &refusal);
        return error_copy(call.error, &refusal);
    }
    size_t piece = client->channel.reply_due ? SEND_TO_BUSY : SEND_TO_IDLE;
    /* the unsent bytes have passed a multiple of it */
    if ((unsent ^ channel_unsent(&client->channel)) >= piece)
        channel_send(&client->channel);
    return FTREE_PENDING;
}

/* ---- Public functions ---- */

ftree_status ftree_client_open(const ftree_client_options *options, ftree_client **client,
                               ftree_error *error) {
    *client = NULL;
    ftree_client *made = calloc(1, sizeof *made);
    ftree_status status =
        made ? channel_create(&made->channel, options, error) : error_no_memory(error);
    if (status != FTREE_OK) {
        free(made);
        return status;
    }
    pending_init(&made->pending);
    if (!(options && options->lazy) && (status = connect_now(made, error)) != FTREE_OK) {
        ftree_client_close(made);
        return status;
    }
    *client = made;
    return error_none(error);
}

void ftree_client_close(ftree_client *client) {
    if (!client)
        return;
    ftree_error reason;
    error_format(&reason, FTREE_NO_REPLY, NULL, "the client was closed");
    disconnect(client, &reason);
    channel_destroy(&client->channel);
    subscriptions_destroy(&client->subscriptions);
    pending_destroy(&client->pending);
    free(client);
}

void ftree_client_begin_pipeline(ftree_client *client) {
    client->pipelining = true;
}

ftree_status ftree_client_end_pipeline(ftree_client *client, ftree_error *error) {
    if (!client->connected && client->pending.count > 0) {
        drop_if_ended(client);
        connect_now(client, NULL);
    }
    for (bool first = true; client->pending.count > 0; first = false)
        await_answers(client, first);
    ftree_status status = client->pending.pipeline_failure.status == FTREE_OK
                              ? error_none(error)
                              : error_copy(error, &client->pending.pipeline_failure);
    client->pipelining = false;
    client->pending.pipeline_failure.status = FTREE_OK;
    return status;
}

int ftree_client_fd(const ftree_client *client) {
    return client->channel.fd;
}

bool ftree_client_wants_write(const ftree_client *client) {
    return channel_wants_write(&client->channel);
}

ftree_status ftree_client_step(ftree_client *client, double timeout, ftree_error *error) {
    timeout = fmax(timeout, 0);
    /* Do not wait after connecting: the subscriptions may have delivered their poses already. */
    ftree_status status = client->connected ? poll_within(client, timeout, error)
                                            : connect_within(client, timeout, error);
    return status == FTREE_OK ? error_none(error) : status;
}
