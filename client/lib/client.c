#include "client/lib/client.h"

#include "client/lib/subscriptions.h"
#include "core/base/error.h"
#include "proto/messages/lookup_fast.h"

#define NO_SLOT SIZE_MAX

/* Bytes of a pipeline that are sent before its end: soon if the daemon has nothing to work on, and
 * else seldom, since a send costs as much as packing a hundred requests. */
enum {
    SEND_TO_IDLE = 8 << 10,
    SEND_TO_BUSY = 32 << 10
};

/* ---- Ending calls ---- */

static void note_failure(ftree_client *client, const ftree_error *failure) {
    if (client->pipeline_failure.status == FTREE_OK)
        client->pipeline_failure = *failure;
}

static void settle(ftree_client *client, size_t id, const ftree_error *failure) {
    call_slot *slot = &client->slots.items[id];
    if (failure && slot->state == SLOT_PIPELINED)
        note_failure(client, failure);
    (void)(failure ? error_copy(slot->call.error, failure) : error_none(slot->call.error));
    slot->state = SLOT_FREE;
    slot->next_free = client->first_free;
    client->first_free = id;
    if (--client->pending == 0)
        client->longest_wait = 0;
}

static void hang_up(ftree_client *client, const ftree_error *reason) {
    ftree_error unknown;
    error_format(&unknown, FTREE_NO_REPLY, NULL, "%s; the write may or may not have been made",
                 reason->message);
    for (size_t id = 0; id < client->slots.count; id++)
        if (client->slots.items[id].state != SLOT_FREE)
            settle(client, id,
                   client->connected && client->slots.items[id].writes ? &unknown : reason);
    client->connected = false;
    buffer_free(&client->held);
    channel_close(&client->channel);
}

static void take_reply(ftree_client *client, channel_message *message) {
    size_t id = message->rpc.id;
    if (message->rpc.id >= client->slots.count || client->slots.items[id].state == SLOT_FREE) {
        decode_fail(&message->decoder, FTREE_INVALID, "it is a reply to no request");
        return;
    }
    const client_call *call = &client->slots.items[id].call;
    ftree_error refusal;
    if (message->rpc.error)
        decode_error(&message->decoder, message->rpc.error, &refusal);
    else if (call->finish)
        call->finish(call, &message->decoder, message->rpc.result);
    if (message->decoder.status == FTREE_OK)
        settle(client, id, message->rpc.error ? &refusal : NULL);
}

static bool take_usual_reply(ftree_client *client) {
    const char *bytes;
    fast_reply reply;
    size_t size = channel_unread(&client->channel, &bytes);
    if ((size = fast_read_reply(bytes, size, &reply)) == 0 || reply.id >= client->slots.count)
        return false;
    const call_slot *slot = &client->slots.items[reply.id];
    if (slot->state == SLOT_FREE || !slot->call.is_lookup)
        return false;
    fast_reply_to_result(&reply, slot->call.out);
    channel_take(&client->channel, size);
    settle(client, reply.id, NULL);
    return true;
}

/* ---- The connection ---- */

static ftree_status deliver(ftree_client *client, ftree_error *failure) {
    for (;;) {
        if (take_usual_reply(client))
            continue;
        channel_message message;
        ftree_status status = channel_next(&client->channel, &message, failure);
        if (status != FTREE_OK)
            return status == FTREE_PENDING ? FTREE_OK : status;
        if (message.rpc.type == RPC_REPLY)
            take_reply(client, &message);
        else if (value_equals(message.rpc.method, "poses"))
            subscriptions_deliver(client, &message.decoder, message.rpc.params);
        if (message.decoder.status != FTREE_OK)
            return channel_judge(&client->channel, &message.decoder);
    }
}

static ftree_status converse(ftree_client *client, double timeout, ftree_error *failure) {
    client_channel *channel = &client->channel;
    double excused = client->connected ? client->longest_wait : 0;
    ftree_status status = channel_exchange(channel, timeout, failure);
    client->fell_silent = status == FTREE_OK && client->pending > 0 &&
                          channel_check_silence(channel, excused, failure) != FTREE_OK;
    if (client->fell_silent)
        return FTREE_NO_REPLY;
    return status == FTREE_OK ? deliver(client, failure) : status;
}

/* A failure closes the connection, and ends every pending call. */
static ftree_status turn(ftree_client *client, double timeout, ftree_error *error) {
    ftree_error failure;
    if (converse(client, timeout, &failure) == FTREE_OK)
        return FTREE_OK;
    hang_up(client, &failure);
    return error_copy(error, &failure);
}

/* The first wait for an answer is left to the socket's own timeout, which saves a system call.
 * That cannot be resumed after a signal, and is no wait at all if an event loop has made the socket
 * non-blocking. */
static void await_answers(ftree_client *client, bool first) {
    const client_channel *channel = &client->channel;
    turn(client,
         first ? channel->endpoint.timeout : channel_patience(channel, client->longest_wait), NULL);
}

/* ---- Connecting ---- */

/* One wait of up to `timeout` seconds. FTREE_PENDING until the subscriptions are renewed. */
static ftree_status approach(ftree_client *client, double timeout, ftree_error *failure) {
    client_channel *channel = &client->channel;
    ftree_info info;
    bool was_open = channel->stage == CHANNEL_OPEN;
    ftree_status status =
        was_open ? converse(client, fmin(timeout, channel_patience(channel, 0)), failure)
                 : channel_connect(channel, timeout, &info, failure);
    if (status != FTREE_OK)
        return status;
    if (!was_open)
        subscriptions_renew(client);
    return subscriptions_check_renewed(client, failure);
}

static void release_held(ftree_client *client) {
    buffer_free(&client->channel.out); /* all of it has been answered */
    client->channel.out = client->held;
    client->channel.sent = 0;
    client->held = (wire_buffer){0};
    client->connected = true;
    channel_send(&client->channel);
}

/* FTREE_PENDING if that is not long enough. A failure ends the held calls. */
static ftree_status connect_within(ftree_client *client, double timeout, ftree_error *error) {
    double deadline = monotonic_now() + timeout;
    ftree_error failure;
    ftree_status status;
    do
        status = approach(client, timeout, &failure);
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
    hang_up(client, &failure);
    return error_copy(error, &failure);
}

static ftree_status connect_now(ftree_client *client, ftree_error *error) {
    return client->connected ? FTREE_OK : connect_within(client, INFINITY, error);
}

/* ---- Starting calls ---- */

static bool is_write(const rpc_request *request) {
    return method_shapes[request->method].effect != EFFECT_READ;
}

/* What cannot be asked again is not sent down a connection that the daemon has closed already. An
 * attempt that it has closed, while the caller was away, leaves the held calls to the next. */
static void drop_if_ended(ftree_client *client) {
    if (client->channel.fd < 0 || !socket_has_ended(client->channel.fd))
        return;
    while (client->connected)
        turn(client, 0, NULL);
    for (size_t id = 0; id < client->slots.count; id++)
        if (client->slots.items[id].state == SLOT_SINGLE) /* a renewal */
            settle(client, id, NULL);
    channel_close(&client->channel);
}

/* FTREE_PENDING, or a reason in `refusal`. */
static ftree_status enqueue(ftree_client *client, wire_buffer *out, const rpc_request *request,
                            client_call call, slot_state state, ftree_error *refusal) {
    if (client->first_free == NO_SLOT) {
        if (!array_push(&client->slots, (call_slot){.next_free = NO_SLOT}))
            return error_no_memory(refusal);
        client->first_free = client->slots.count - 1;
    }
    ftree_status status = request_pack(out, client->first_free, request, refusal);
    if (status != FTREE_OK)
        return status;
    call_slot *slot = &client->slots.items[client->first_free];
    client->first_free = slot->next_free;
    *slot = (call_slot){.call = call, .state = state, .writes = is_write(request)};
    if (client->pending++ == 0)
        client->channel.active = monotonic_now();
    if (request->lookup.timeout > client->longest_wait)
        client->longest_wait = request->lookup.timeout;
    if (call.error)
        call.error->status = FTREE_PENDING;
    return FTREE_PENDING;
}

void client_call_ahead(ftree_client *client, const rpc_request *request, client_call call) {
    enqueue(client, &client->channel.out, request, call, SLOT_SINGLE, call.error);
}

void client_await_calls_ahead(ftree_client *client) {
    if (client->channel.stage == CHANNEL_OPEN)
        connect_now(client, NULL);
}

ftree_status client_call_here(ftree_client *client, const rpc_request *request, client_call call) {
    if (!client->connected)
        return error_set(call.error, FTREE_NO_REPLY, NULL, "lost the connection to %s",
                         client->channel.endpoint.label);
    /* The caller's error may be that of a pipelined call too, so it cannot tell when this ends. */
    ftree_error outcome, *error = call.error;
    call.error = &outcome;
    outcome.status = enqueue(client, &client->channel.out, request, call, SLOT_SINGLE, &outcome);
    for (bool first = true; outcome.status == FTREE_PENDING; first = false)
        await_answers(client, first);
    return outcome.status == FTREE_OK ? error_none(error) : error_copy(error, &outcome);
}

ftree_status client_call_now(ftree_client *client, const rpc_request *request, client_call call) {
    if (is_write(request) || !client->connected)
        drop_if_ended(client);
    ftree_status status = connect_now(client, call.error);
    if (status == FTREE_OK)
        status = client_call_here(client, request, call);
    if (status != FTREE_NO_REPLY || is_write(request) || client->fell_silent)
        return status;
    status = connect_now(client, call.error);
    return status == FTREE_OK ? client_call_here(client, request, call) : status;
}

ftree_status client_call_start(ftree_client *client, const rpc_request *request, client_call call) {
    if (!client->pipelining)
        return client_call_now(client, request, call);
    if (client->connected ? client->pending == 0 : client->held.size == 0)
        drop_if_ended(client);
    ftree_error refusal;
    ftree_status status = client->connected ? FTREE_OK : connect_within(client, 0, &refusal);
    size_t unsent = channel_unsent(&client->channel);
    if (status == FTREE_OK || status == FTREE_PENDING)
        status = enqueue(client, client->connected ? &client->channel.out : &client->held, request,
                         call, SLOT_PIPELINED, &refusal);
    if (status != FTREE_PENDING) {
        note_failure(client, &refusal);
        return error_copy(call.error, &refusal);
    }
    size_t mark = client->channel.owed ? SEND_TO_BUSY : SEND_TO_IDLE;
    if ((unsent ^ channel_unsent(&client->channel)) >= mark) /* it has passed a multiple */
        channel_send(&client->channel);
    return FTREE_PENDING;
}

/* ---- The public face ---- */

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
    made->first_free = NO_SLOT;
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
    hang_up(client, &reason);
    channel_destroy(&client->channel);
    subscriptions_destroy(client);
    free(client->slots.items);
    free(client);
}

void ftree_client_begin_pipeline(ftree_client *client) {
    client->pipelining = true;
}

ftree_status ftree_client_end_pipeline(ftree_client *client, ftree_error *error) {
    if (!client->connected && client->pending > 0) {
        drop_if_ended(client);
        connect_now(client, NULL);
    }
    for (bool first = true; client->pending > 0; first = false)
        await_answers(client, first);
    ftree_status status = client->pipeline_failure.status == FTREE_OK
                              ? error_none(error)
                              : error_copy(error, &client->pipeline_failure);
    client->pipelining = false;
    client->pipeline_failure.status = FTREE_OK;
    return status;
}

int ftree_client_fd(const ftree_client *client) {
    return client->channel.fd;
}

bool ftree_client_wants_write(const ftree_client *client) {
    return channel_unsent(&client->channel) > 0;
}

ftree_status ftree_client_step(ftree_client *client, double timeout, ftree_error *error) {
    timeout = fmax(timeout, 0);
    if (client->connected && client->pending > 0)
        timeout = fmin(timeout, channel_patience(&client->channel, client->longest_wait));
    /* A new connection is not waited on: its subscriptions may have been answered already. */
    ftree_status status =
        client->connected ? turn(client, timeout, error) : connect_within(client, timeout, error);
    return status == FTREE_OK ? error_none(error) : status;
}
