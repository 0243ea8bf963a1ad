/* What the daemon knows about one client: its name, its rights, and what it is waiting for.
 *
 * accept.c allocates a session. It is freed in the on_free callback of its connection. */
#ifndef SERVER_NET_SESSION_H
#define SERVER_NET_SESSION_H

#include "core/tree/storage/motion.h"
#include "proto/wire/scan.h"
#include "server/net/state.h"

/* Before `hello`, this limits the size of a message and of the unsent replies. */
enum {
    UNAUTHENTICATED_BYTES = 4096
};

typedef enum session_access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE
} session_access;

/* A session that is not admitted stays open only long enough to be told why. */
typedef enum session_admission {
    ADMITTED,
    TOO_MANY_CONNECTIONS,
    TOO_FEW_DESCRIPTORS
} session_admission;

typedef struct session {
    connection conn;
    server *server;
    wire_scan scan;
    session_access access;
    const access_rule *rule; /* Its line of the access file, or NULL. */
    const tree_guard *guard; /* NULL unless the rule limits its writes. */
    uint64_t delayed_until;  /* While it is in the queue `delayed`, in the loop's time. */
    bool was_delayed;        /* Its present message has a wrong token, and was delayed. */
    session_admission admission;
    list_node in_unauthenticated;
    char name[FTREE_NAME_MAX + 1];
    tree_writer writer;
    uint64_t began;       /* When its present message was taken up, or 0. */
    unsigned cheap_calls; /* The number of cheap calls in a row. */
    /* The revision that `info` gave it, and the tree's `unlogged_changes` when it first did. */
    bool was_told;
    uint64_t told_revision, told_unlogged;

    struct staged_frames *staged; /* NULL unless it has sent frames ahead of a `set`. */
    struct held_message *held;    /* NULL unless its next message has left the input. */
    enum {
        PROBE_NONE,
        PROBE_QUEUED,
        PROBE_SENT
    } probe; /* See hang_up.c. */

    /* The replies to its writes are withheld until their batch has been saved. */
    wire_buffer withheld;
    ARRAY(uint64_t) withheld_ids;
    uint64_t withheld_notifications;

    /* The session owns its waits, subscriptions and replication until its connection ends. */
    list_node waits, subscriptions;
    size_t wait_count, subscription_count;
    uint64_t last_subscription;
    uint64_t watch_not_before; /* Its watchers have used their share of time until then. */
    struct replication *replication;
    size_t held_bytes; /* The memory of its watchers, replication, jobs and held message. */

    list_node in_readers; /* It is in this list while its mirror reads the shared memory. */
    bool was_reader;
} session;

static inline session *session_of(connection *conn) {
    return container_of(conn, session, conn);
}

static inline bool session_is_reader(const session *self) {
    return !list_is_empty(&self->in_readers);
}

/* `self` must be zeroed, except for its initialised connection. */
void session_start(session *self, server *owner, const char *peer, session_admission admission);
void session_set_name(session *self, const char *name);
/* Gives the session the rule's name and limits. With NULL, it keeps its name and has no limits. */
void session_set_rule(session *self, const access_rule *rule);
/* Gives the session its rights, and lifts the limits of an unauthenticated session. */
void session_grant(session *self, session_access access);
/* A refused notification has no reply, so it is counted and logged. */
void session_refuse_notification(session *self, uint64_t count, const ftree_error *error);

/* These are callbacks for its connection. */
void session_on_tls_failure(connection *conn, const char *reason);
void session_on_plain_text(connection *conn, const char *bytes, size_t size);
void session_on_evict(connection *conn);
void session_on_close(connection *conn);
void session_on_free(connection *conn);
size_t session_extra_bytes(const connection *conn);

#endif
