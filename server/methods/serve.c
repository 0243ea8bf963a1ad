#include "server/methods/serve.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "server/base/counters.h"
#include "server/methods/dispatch.h"
#include "server/methods/stage.h"
#include "server/shm/sharing.h"
#include "server/watch/replication.h"
#include "server/watch/waits.h"
#include "server/watch/watcher.h"
#include "server/work/hang_up.h"
#include "server/work/held.h"

typedef enum step {
    STEP_DONE,        /* The message was handled. */
    STEP_WANTS_INPUT, /* The message is not complete. */
    STEP_STOP         /* The message must wait, or the connection is ending. */
} step;

static void count_call(session *client, rpc_method method, ftree_status status, bool in_batch) {
    (in_batch ? counters_add_batch_call : counters_add_call)(
        client->server->counters, (counted_call){method, status, client->began});
    client->began = 0;
}

/* ---- Messages that cannot be unpacked ---- */

static void explain_refusal(const session *client, scan_result verdict, ftree_error *error) {
    if (client->admission == TOO_FEW_DESCRIPTORS)
        error_format(
            error, FTREE_LIMIT, NULL,
            "the daemon has no file descriptors left for connections; raise its ulimit -n");
    else if (client->admission == TOO_MANY_CONNECTIONS)
        error_format(error, FTREE_LIMIT, NULL,
                     "the daemon has reached its limit of %zu connections; close some, or raise "
                     "its --max-connections",
                     (size_t)client->server->settings->max_connections);
    else if (client->access == ACCESS_NONE)
        error_format(error, FTREE_DENIED, NULL,
                     "send 'hello' with a token first; until then a message holds at most %d bytes",
                     UNAUTHENTICATED_BYTES);
    else if (verdict == SCAN_TOO_DEEP)
        error_format(error, FTREE_LIMIT, NULL, "a message holds at most %d levels of nesting",
                     MAX_NESTING);
    else if (verdict == SCAN_TOO_MANY_VALUES)
        error_format(error, FTREE_LIMIT, NULL,
                     "a message holds at most %d values; send points packed in a bin", MAX_VALUES);
    else if (verdict == SCAN_WHOLE)
        error_format(error, FTREE_LIMIT, NULL,
                     "the daemon has too little memory to decode this message; send less at a "
                     "time, or raise --max-buffer-bytes");
    else
        error_format(error, FTREE_LIMIT, NULL, "a message holds at most %d MiB",
                     MAX_MESSAGE_BYTES >> 20);
}

static step disconnect(session *client, const char *reason) {
    log_limited(&client->server->connection_log, "closed %s: %s", client->name, reason);
    connection_end(&client->conn);
    return STEP_STOP;
}

/* A message that is SCAN_WHOLE is refused for lack of memory. */
static step refuse_unreadable(session *client, const char *bytes, size_t size,
                              scan_result verdict) {
    if (verdict == SCAN_NOT_RPC)
        return disconnect(client, "it sent bytes that are not msgpack-RPC");
    ftree_error error;
    uint64_t id;
    client->cheap_calls = 0;
    explain_refusal(client, verdict, &error);
    count_call(client, METHOD_UNKNOWN, error.status, false);
    bool is_request = rpc_peek_id(bytes, size, &id);
    if (is_request)
        rpc_pack_failure(&client->conn.out, id, &error);
    if (verdict == SCAN_TOO_LARGE || client->admission != ADMITTED)
        return disconnect(client, error.message);
    if (!is_request)
        session_refuse_notification(client, 1, &error);
    return STEP_DONE;
}

/* ---- One message ---- */

static step enqueue(session *client, list_node *queue) {
    ASSERT(client->conn.state == CONNECTION_OPEN);
    list_append(queue, &client->conn.in_queue);
    return STEP_STOP;
}

/* A request that must wait stays in the input or is held, and is served again when its queue runs.
 */
static step serve_message(session *client, rpc_method method, const rpc_message *message,
                          bool in_batch) {
    server *owner = client->server;
    client->cheap_calls =
        method != METHOD_UNKNOWN && method_shapes[method].cheap ? client->cheap_calls + 1 : 0;
    bool needs_batch = method != METHOD_UNKNOWN && owner->saver && client->access == ACCESS_WRITE &&
                       method_shapes[method].effect == EFFECT_DURABLE_WRITE;
    if (needs_batch != in_batch)
        return in_batch ? STEP_STOP : enqueue(client, &owner->writers);
    if (in_batch && message->type == RPC_REQUEST && !array_push(&client->withheld_ids, message->id))
        return disconnect(client, "out of memory");

    ftree_status status =
        dispatch_message(client, method, message, in_batch ? &client->withheld : &client->conn.out);
    client->withheld_notifications +=
        in_batch && message->type == RPC_NOTIFICATION && status == FTREE_OK;
    if (status == FTREE_PENDING)
        return list_is_empty(&client->conn.in_queue) ? enqueue(client, &owner->blocked) : STEP_STOP;
    count_call(client, method, status, in_batch);
    return STEP_DONE;
}

static step refuse_not_unpacked(session *client, const char *bytes, size_t size,
                                ftree_status status) {
    return refuse_unreadable(client, bytes, size,
                             status == FTREE_PROTOCOL ? SCAN_NOT_RPC : SCAN_WHOLE);
}

static step serve_held(session *client, bool in_batch) {
    const held_message *held = client->held;
    step outcome =
        held->unpack_status == FTREE_OK
            ? serve_message(client, held->method, &held->message, in_batch)
            : refuse_not_unpacked(client, held->head, sizeof held->head, held->unpack_status);
    msgpack_zone_clear(&client->server->zone);
    if (outcome == STEP_DONE)
        held_release(client);
    return outcome;
}

static step serve_small(session *client, const char *bytes, bool in_batch) {
    rpc_message message;
    step outcome = STEP_STOP;
    ftree_status status = rpc_unpack(bytes, &client->server->zone, &message);
    if (status == FTREE_OK)
        outcome = serve_message(
            client, message.type == RPC_REPLY ? METHOD_UNKNOWN : method_find(message.method),
            &message, in_batch);
    else if (!in_batch)
        outcome = refuse_not_unpacked(client, bytes, client->scan.size, status);
    msgpack_zone_clear(&client->server->zone);
    return outcome;
}

static void consume(session *client, size_t size) {
    ASSERT(size > 0 && client->conn.consumed + size <= client->conn.in.size);
    client->conn.consumed += size;
    scan_reset(&client->scan);
}

static bool serve_fast(session *client, const char *bytes, size_t available) {
    size_t size = dispatch_fast(client, bytes, available);
    if (size == 0)
        return false;
    client->began = 0;
    client->cheap_calls++;
    consume(client, size);
    return true;
}

static step serve_next(session *client, bool in_batch) {
    ASSERT(client->conn.consumed <= client->conn.in.size);
    ASSERT(in_batch != list_is_empty(&client->conn.in_queue));
    if (client->held)
        return serve_held(client, in_batch);
    size_t available = client->conn.in.size - client->conn.consumed;
    if (available == 0)
        return STEP_WANTS_INPUT;
    const char *bytes = client->conn.in.data + client->conn.consumed;
    if (!in_batch && serve_fast(client, bytes, available))
        return STEP_DONE;
    scan_result verdict = scan_message(&client->scan, bytes, available,
                                       client->access ? MAX_MESSAGE_BYTES : UNAUTHENTICATED_BYTES);
    if (verdict == SCAN_PARTIAL) {
        client->cheap_calls = 0;
        return STEP_WANTS_INPUT;
    }

    client->began = client->began ? client->began : uv_hrtime();
    step outcome = STEP_STOP;
    bool readable = verdict == SCAN_WHOLE && client->admission == ADMITTED;
    if (readable && !held_is_large(&client->scan))
        outcome = serve_small(client, bytes, in_batch);
    else if (in_batch || (readable && held_decode(client)))
        return STEP_STOP;
    else
        outcome = refuse_unreadable(client, bytes, available, verdict);
    if (outcome == STEP_DONE || client->held)
        consume(client, client->scan.size);
    /* A handler may hold its message, and then fail at once. */
    if (outcome == STEP_DONE)
        held_release(client);
    return outcome;
}

/* ---- The stream of messages ---- */

/* A client that has shut down its sending side still gets its replies. */
static void finish_input(session *client) {
    watchers_close(&client->subscriptions);
    replication_close(client);
    waits_shorten(client);
    if (client->wait_count == 0)
        connection_end(&client->conn);
}

/* Reading the clock costs a tenth of a lookup, so it is read only after every fourth cheap call. */
static bool has_time(session *client) {
    return client->cheap_calls % 4 != 0 || connection_has_time(&client->conn);
}

static bool on_input(connection *conn) {
    session *client = session_of(conn);
    while (client->conn.state == CONNECTION_OPEN) {
        bool has_input = client->conn.consumed < client->conn.in.size || client->held;
        if (has_input && connection_is_full(&client->conn)) {
            client->conn.stalled = true;
            return false;
        }
        if (has_input && !has_time(client)) {
            enqueue(client, &client->server->connections.runnable);
            return false;
        }
        step outcome = serve_next(client, false);
        if (outcome == STEP_WANTS_INPUT && client->conn.input_ended)
            finish_input(client);
        if (outcome != STEP_DONE)
            return outcome == STEP_WANTS_INPUT;
        watches_run(client->server->watches);
    }
    return false;
}

bool serve_batch_write(session *client) {
    return serve_next(client, true) == STEP_DONE && connection_has_time(&client->conn) &&
           client->withheld.size < client->server->settings->max_unsent_bytes;
}

static void on_drain(connection *conn) {
    watchers_resume(&session_of(conn)->waits);
    watchers_resume(&session_of(conn)->subscriptions);
}

static void on_end(connection *conn) {
    session *client = session_of(conn);
    watchers_close(&client->waits);
    watchers_close(&client->subscriptions);
    replication_close(client);
    sharing_leave(client);
    held_release(client);
    stage_drop(client);
}

static void on_flush(connection *conn) {
    sharing_commit(session_of(conn)->server);
    hang_up_on_flush(session_of(conn));
}

static void free_buffer(connection *conn, wire_buffer *buffer) {
    tasks_free_buffer(session_of(conn)->server, buffer);
}

const connection_callbacks serve_callbacks = {.on_input = on_input,
                                              .on_flush = on_flush,
                                              .on_drain = on_drain,
                                              .on_end = on_end,
                                              .on_tls_failure = session_on_tls_failure,
                                              .on_plain_text = session_on_plain_text,
                                              .on_evict = session_on_evict,
                                              .on_close = session_on_close,
                                              .on_free = session_on_free,
                                              .free_buffer = free_buffer,
                                              .extra_bytes = session_extra_bytes};
