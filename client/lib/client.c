#include "client/lib/client.h"

#include "client/lib/subscriptions.h"
#include "core/tree/error.h"
#include "proto/usual.h"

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
    channel_close(&client->channel);
    for (size_t id = 0; id < client->slots.count; id++)
        if (client->slots.items[id].state != SLOT_FREE)
            settle(client, id, client->slots.items[id].writes ? &unknown : reason);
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
    usual_reply reply;
    size_t size = channel_unread(&client->channel, &bytes);
    if ((size = usual_read_reply(bytes, size, &reply)) == 0 || reply.id >= client->slots.count)
        return false;
    const call_slot *slot = &client->slots.items[reply.id];
    if (slot->state == SLOT_FREE || !slot->call.is_lookup)
        return false;
    usual_reply_to_result(&reply, slot->call.out);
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

/* A failure closes the connection, and ends every pending call. */
static ftree_status turn(ftree_client *client, double timeout, ftree_error *error) {
    client_channel *channel = &client->channel;
    ftree_error failure;
    ftree_status status = channel_exchange(channel, timeout, &failure);
    bool silent = status == FTREE_OK && client->pending > 0 &&
                  channel_check_silence(channel, client->longest_wait, &failure) != FTREE_OK;
    if (status == FTREE_OK && !silent && deliver(client, &failure) == FTREE_OK)
        return FTREE_OK;
    client->fell_silent = silent;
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

static ftree_status connect_if_closed(ftree_client *client, ftree_error *error) {
    if (client->channel.fd >= 0)
        return FTREE_OK;
    ftree_info info;
    ftree_error failure;
    if (channel_open(&client->channel, &info, &failure) == FTREE_OK &&
        subscriptions_renew(client, &failure) == FTREE_OK)
        return FTREE_OK;
    channel_close(&client->channel);
    if (failure.status == FTREE_NO_REPLY)
        failure.status = FTREE_UNREACHABLE;
    return error_copy(error, &failure);
}

/* ---- Starting calls ---- */

static bool is_write(const rpc_request *request) {
    return method_shapes[request->method].effect != EFFECT_READ;
}

/* What cannot be asked again is not sent down a connection that the daemon has closed already. */
static ftree_status prepare(ftree_client *client, bool once, ftree_error *error) {
    if (once && client->channel.fd >= 0 && socket_has_ended(client->channel.fd))
        while (turn(client, 0, NULL) == FTREE_OK) {
        }
    return connect_if_closed(client, error);
}

/* FTREE_PENDING, or a reason in `refusal`. */
static ftree_status enqueue(ftree_client *client, const rpc_request *request, client_call call,
                            slot_state state, ftree_error *refusal) {
    if (client->channel.fd < 0)
        return error_set(refusal, FTREE_NO_REPLY, NULL, "lost the connection to %s",
                         client->channel.endpoint.label);
    if (client->first_free == NO_SLOT) {
        if (!array_push(&client->slots, (call_slot){.next_free = NO_SLOT}))
            return error_no_memory(refusal);
        client->first_free = client->slots.count - 1;
    }
    ftree_status status = request_pack(&client->channel.out, client->first_free, request, refusal);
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

ftree_status client_call_here(ftree_client *client, const rpc_request *request, client_call call) {
    /* The caller's error may be that of a pipelined call too, so it cannot tell when this ends. */
    ftree_error outcome, *error = call.error;
    call.error = &outcome;
    outcome.status = enqueue(client, request, call, SLOT_BLOCKING, &outcome);
    for (bool first = true; outcome.status == FTREE_PENDING; first = false)
        await_answers(client, first);
    return outcome.status == FTREE_OK ? error_none(error) : error_copy(error, &outcome);
}

ftree_status client_call_now(ftree_client *client, const rpc_request *request, client_call call) {
    ftree_status status = prepare(client, is_write(request), call.error);
    if (status == FTREE_OK)
        status = client_call_here(client, request, call);
    if (status != FTREE_NO_REPLY || is_write(request) || client->fell_silent)
        return status;
    status = connect_if_closed(client, call.error);
    return status == FTREE_OK ? client_call_here(client, request, call) : status;
}

ftree_status client_call_start(ftree_client *client, const rpc_request *request, client_call call) {
    if (!client->pipelining)
        return client_call_now(client, request, call);
    size_t unsent = channel_unsent(&client->channel);
    ftree_error refusal;
    if (prepare(client, client->pending == 0, &refusal) != FTREE_OK ||
        enqueue(client, request, call, SLOT_PIPELINED, &refusal) != FTREE_PENDING) {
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
    if (!(options && options->lazy) && (status = connect_if_closed(made, error)) != FTREE_OK) {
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
    /* A new connection is not waited on: its subscriptions may have been answered already. */
    bool was_open = client->channel.fd >= 0;
    ftree_status status = connect_if_closed(client, error);
    if (client->pending > 0)
        timeout = fmin(fmax(timeout, 0), channel_patience(&client->channel, client->longest_wait));
    if (status == FTREE_OK && was_open)
        status = turn(client, timeout, error);
    return status == FTREE_OK ? error_none(error) : status;
}
