#include "server/session.h"

#include "core/base/error.h"
#include "core/base/hash.h"
#include "core/base/utf8.h"
#include "proto/messages/lookup_fast.h"
#include "proto/messages/poses.h"
#include "server/methods.h"
#include "server/replication.h"
#include "server/waits.h"
#include "server/watch.h"

enum {
    HELLO_MILLISECONDS = 5000,
    TURN_AWAY_MILLISECONDS = 1000
};

typedef enum step {
    STEP_DONE,
    STEP_HUNGRY,
    STEP_STOP
} step;

void session_set_name(connection *link, const char *name) {
    session *self = &link->session;
    text_make_printable(self->name, sizeof self->name, name);
    self->writer = (tree_writer){
        self->name, hash_bytes(link->server->tree->hash_seed, self->name, strlen(self->name))};
}

void session_start(connection *link, const char *peer, session_admission admission) {
    session *self = &link->session;
    const server_settings *settings = link->server->settings;
    bool needs_token = settings->token_file || settings->read_token_file;
    scan_reset(&self->scan);
    list_init(&self->in_strangers);
    list_init(&self->waits);
    list_init(&self->subscriptions);
    session_set_name(link, peer);
    self->admission = admission;
    if (admission != ADMITTED) {
        connection_set_deadline(link, TURN_AWAY_MILLISECONDS);
    } else if (needs_token) {
        connection_set_deadline(link, HELLO_MILLISECONDS);
        list_append(&link->server->strangers, &self->in_strangers);
    } else {
        self->access = ACCESS_WRITE;
    }
}

void session_grant(connection *link, session_access access) {
    link->session.access = access;
    list_remove(&link->session.in_strangers);
    connection_cancel_deadline(link);
}

void session_end(connection *link) {
    watchers_close(&link->session.waits);
    watchers_close(&link->session.subscriptions);
    feed_close(link);
}

void session_destroy(session *self) {
    buffer_free(&self->withheld);
    free(self->withheld_ids.items);
}

void session_resume(connection *link) {
    link->stalled = false;
    watchers_resume(&link->session.waits);
    watchers_resume(&link->session.subscriptions);
}

/* ---- Messages that cannot be unpacked ---- */

static void explain(const connection *link, scan_result verdict, ftree_error *error) {
    if (link->session.admission == TOO_FEW_DESCRIPTORS)
        error_format(
            error, FTREE_LIMIT, NULL,
            "the daemon has no file descriptors left for connections; raise its ulimit -n");
    else if (link->session.admission == TOO_MANY_CONNECTIONS)
        error_format(error, FTREE_LIMIT, NULL, "the daemon has its limit of %zu connections",
                     (size_t)link->server->settings->max_connections);
    else if (link->session.access == ACCESS_NONE)
        error_format(error, FTREE_DENIED, NULL,
                     "send 'hello' with a token first; until then a message holds at most %d bytes",
                     STRANGER_BYTES);
    else if (verdict == SCAN_TOO_DEEP)
        error_format(error, FTREE_LIMIT, NULL, "a message holds at most %d levels of nesting",
                     MAX_NESTING);
    else if (verdict == SCAN_TOO_MANY_VALUES)
        error_format(error, FTREE_LIMIT, NULL,
                     "a message holds at most %d values; send points packed in a bin", MAX_VALUES);
    else
        error_format(error, FTREE_LIMIT, NULL, "a message holds at most %d MiB",
                     MAX_MESSAGE_BYTES >> 20);
}

static step hang_up(connection *link, const char *reason) {
    log_limited(&link->server->connection_log, "closed %s: %s", link->session.name, reason);
    connection_end(link);
    return STEP_STOP;
}

static step refuse_unread(connection *link, const char *bytes, size_t size, scan_result verdict) {
    if (verdict == SCAN_NOT_RPC)
        return hang_up(link, "it sent bytes that are not msgpack-RPC");
    ftree_error error;
    uint64_t id;
    link->session.lookups_in_a_row = 0;
    explain(link, verdict, &error);
    bool is_request = rpc_peek_id(bytes, size, &id);
    if (is_request)
        rpc_pack_failure(&link->out, id, &error);
    if (verdict == SCAN_TOO_LARGE || link->session.admission != ADMITTED)
        return hang_up(link, error.message);
    if (!is_request)
        methods_refuse_notification(link, 1, &error);
    return STEP_DONE;
}

/* ---- One message ---- */

static step join_queue(connection *link, list_node *queue) {
    list_append(queue, &link->in_queue);
    return STEP_STOP;
}

/* A request that must wait its turn stays in the input, and is read again when that comes. */
static step serve_message(connection *link, const rpc_message *message, bool in_batch) {
    server *owner = link->server;
    session *self = &link->session;
    rpc_method method = message->type == RPC_REPLY ? METHOD_UNKNOWN : method_find(message->method);
    self->lookups_in_a_row = method == METHOD_LOOKUP ? self->lookups_in_a_row + 1 : 0;
    bool needs_batch = method != METHOD_UNKNOWN && owner->saver && self->access == ACCESS_WRITE &&
                       method_shapes[method].effect == EFFECT_DURABLE_WRITE;
    if (needs_batch != in_batch)
        return in_batch ? STEP_STOP : join_queue(link, &owner->writers);
    if (in_batch && message->type == RPC_REQUEST && !array_push(&self->withheld_ids, message->id))
        return hang_up(link, "out of memory");

    ftree_status status =
        methods_call(link, method, message, in_batch ? &self->withheld : &link->out);
    self->withheld_notifications +=
        in_batch && message->type == RPC_NOTIFICATION && status == FTREE_OK;
    return status == FTREE_PENDING ? join_queue(link, &owner->parked) : STEP_DONE;
}

static void consume(connection *link, size_t size) {
    link->consumed += size;
    scan_reset(&link->session.scan);
}

/* False if it is not the usual lookup. */
static bool serve_usual(connection *link, const char *bytes, size_t available) {
    fast_lookup lookup;
    size_t size = fast_read_lookup(bytes, available, &lookup);
    if (size == 0)
        return false;
    ftree_result result;
    ftree_error error;
    if (ftree_tree_lookup(link->server->tree, lookup.target, lookup.source,
                          &(ftree_lookup_options){.time = lookup.time}, &result,
                          &error) == FTREE_OK) {
        rpc_pack_success(&link->out, lookup.id);
        pack_result(&link->out, &result);
    } else {
        rpc_pack_failure(&link->out, lookup.id, &error);
    }
    link->session.lookups_in_a_row++;
    consume(link, size);
    return true;
}

static step serve_next(connection *link, bool in_batch) {
    session *self = &link->session;
    size_t available = link->in.size - link->consumed;
    if (available == 0)
        return STEP_HUNGRY;
    const char *bytes = link->in.data + link->consumed;
    if (!in_batch && self->access != ACCESS_NONE && serve_usual(link, bytes, available))
        return STEP_DONE;
    scan_result verdict = scan_message(&self->scan, bytes, available,
                                       self->access ? MAX_MESSAGE_BYTES : STRANGER_BYTES);
    if (verdict == SCAN_PARTIAL)
        return STEP_HUNGRY;

    step outcome = STEP_STOP;
    if (verdict == SCAN_WHOLE && self->admission == ADMITTED) {
        rpc_message message;
        ftree_status status = rpc_unpack(bytes, &link->server->zone, &message);
        if (status == FTREE_OK)
            outcome = serve_message(link, &message, in_batch);
        else if (!in_batch)
            outcome = refuse_unread(link, bytes, available,
                                    status == FTREE_PROTOCOL ? SCAN_NOT_RPC : SCAN_TOO_MANY_VALUES);
        msgpack_zone_clear(&link->server->zone);
    } else if (!in_batch) {
        outcome = refuse_unread(link, bytes, available, verdict);
    }
    if (outcome == STEP_DONE)
        consume(link, self->scan.size);
    return outcome;
}

/* ---- Many ---- */

/* A client that has shut its sending side still gets its answers. */
static void finish_input(connection *link) {
    watchers_close(&link->session.subscriptions);
    feed_close(link);
    waits_cut_short(link);
    if (link->session.wait_count == 0)
        connection_end(link);
}

/* Reading the clock costs a tenth of a lookup, so a run of them reads it less often. */
static bool has_time(connection *link) {
    return link->session.lookups_in_a_row % 4 != 0 || connection_has_time(link);
}

bool session_serve(connection *link) {
    while (link->state == CONNECTION_OPEN) {
        if (link->consumed < link->in.size && connection_is_full(link)) {
            link->stalled = true;
            return false;
        }
        if (link->consumed < link->in.size && !has_time(link)) {
            join_queue(link, &link->server->runnable);
            return false;
        }
        step outcome = serve_next(link, false);
        if (outcome == STEP_HUNGRY && link->input_ended)
            finish_input(link);
        if (outcome != STEP_DONE)
            return outcome == STEP_HUNGRY;
        watches_run(link->server->watches);
    }
    return false;
}

bool session_serve_batch(connection *link) {
    return serve_next(link, true) == STEP_DONE && connection_has_time(link) &&
           link->session.withheld.size < link->server->settings->max_unsent_bytes;
}
