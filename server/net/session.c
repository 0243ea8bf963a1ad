#include "server/net/session.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/base/hash.h"
#include "core/base/utf8.h"
#include "proto/wire/probe.h"
#include "proto/wire/rpc.h"

enum {
    READ_SIZE = 32 << 10,
    HELLO_MILLISECONDS = 5000,
    REJECT_MILLISECONDS = 1000
};

static uint64_t *counter_of(const session *self) {
    return self->admission == ADMITTED ? &self->server->connection_count
                                       : &self->server->rejected_count;
}

void session_set_name(session *self, const char *name) {
    text_make_printable(self->name, sizeof self->name, name);
    self->writer = (tree_writer){
        self->name, hash_bytes(self->server->tree->hash_seed, self->name, strlen(self->name))};
}

void session_set_rule(session *self, const access_rule *rule) {
    self->rule = rule;
    /* Only the pattern * matches the empty name, and it needs no guard. */
    self->guard = rule && !guard_matches(&rule->guard, "") ? &rule->guard : NULL;
    if (rule)
        session_set_name(self, rule->guard.client);
}

void session_start(session *self, server *owner, const char *peer, session_admission admission) {
    self->server = owner;
    self->admission = admission;
    self->conn.read_size = self->conn.max_unsent = UNAUTHENTICATED_BYTES;
    scan_reset(&self->scan);
    list_init(&self->in_unauthenticated);
    list_init(&self->in_readers);
    list_init(&self->waits);
    list_init(&self->subscriptions);
    session_set_name(self, peer);
    ++*counter_of(self);
    if (admission != ADMITTED) {
        connection_set_deadline(&self->conn, REJECT_MILLISECONDS);
    } else if (settings_need_token(owner->settings)) {
        connection_set_deadline(&self->conn, HELLO_MILLISECONDS);
        list_append(&owner->unauthenticated, &self->in_unauthenticated);
    } else {
        session_grant(self, ACCESS_WRITE);
    }
}

void session_grant(session *self, session_access access) {
    ASSERT(access != ACCESS_NONE && self->admission == ADMITTED);
    self->access = access;
    self->conn.read_size = READ_SIZE;
    self->conn.max_unsent = self->server->settings->max_unsent_bytes;
    list_remove(&self->in_unauthenticated);
    connection_cancel_deadline(&self->conn);
}

void session_refuse_notification(session *self, uint64_t count, const ftree_error *error) {
    self->server->refused_notifications += count;
    if (count > 0)
        log_limited(&self->server->refusal_log, "refused a notification from %s: %s: %s",
                    self->name, ftree_status_name(error->status), error->message);
}

void session_on_tls_failure(connection *conn, const char *reason) {
    session *self = session_of(conn);
    log_limited(&self->server->connection_log, "closed %s: TLS failed: %s", self->name, reason);
}

void session_on_plain_text(connection *conn, const char *bytes, size_t size) {
    if (is_probe(bytes, size)) {
        buffer_append(&conn->out, PROBE_REPLY, sizeof PROBE_REPLY - 1);
        return;
    }
    session_on_tls_failure(conn, "it sent plain text");
    ftree_error error;
    uint64_t id;
    error_format(&error, FTREE_INVALID, NULL,
                 "this port of the daemon needs TLS: write its address as tls:HOST:PORT");
    if (rpc_peek_id(bytes, size, &id))
        rpc_pack_failure(&conn->out, id, &error);
}

void session_on_evict(connection *conn) {
    session *self = session_of(conn);
    log_limited(&self->server->connection_log,
                "closed %s, which held %zu bytes: the connections are over --max-buffer-bytes",
                self->name, conn->accounted_bytes);
}

void session_on_close(connection *conn) {
    session *self = session_of(conn);
    list_remove(&self->in_unauthenticated);
    ASSERT(*counter_of(self) > 0);
    --*counter_of(self);
}

void session_on_free(connection *conn) {
    session *self = session_of(conn);
    ASSERT(self->wait_count == 0 && self->subscription_count == 0 && !self->replication);
    ASSERT(self->held_bytes == 0);
    buffer_free(&self->withheld);
    free(self->withheld_ids.items);
    free(self);
}

size_t session_extra_bytes(const connection *conn) {
    const session *self = container_of(conn, const session, conn);
    return self->withheld.capacity + self->held_bytes;
}
