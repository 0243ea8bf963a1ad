/* What a connection's bytes mean: it finds each message, and sees that it is answered in order. */
#ifndef SERVER_SESSION_H
#define SERVER_SESSION_H

#include "core/tree/storage/motion.h"
#include "proto/wire/buffer.h"
#include "proto/wire/scan.h"
#include "server/list.h"

/* Of a message, and of unsent replies, before `hello`. */
enum {
    STRANGER_BYTES = 4096
};

typedef enum session_access {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE
} session_access;

/* One that is not admitted is kept just long enough to be told why. */
typedef enum session_admission {
    ADMITTED,
    TOO_MANY_CONNECTIONS,
    TOO_FEW_DESCRIPTORS
} session_admission;

typedef struct session {
    wire_scan scan;
    session_access access;
    session_admission admission;
    list_node in_strangers;
    char name[FTREE_NAME_MAX + 1];
    tree_writer writer;
    unsigned lookups_in_a_row;

    /* The replies to its writes in the batch that is being saved. */
    wire_buffer withheld;
    ARRAY(uint64_t) withheld_ids;
    uint64_t withheld_notifications;

    list_node waits, subscriptions;
    size_t wait_count, subscription_count;
    uint64_t last_subscription;
    uint64_t watch_clock; /* until when its waits and subscriptions have used their share */
    struct feed *feed;
    size_t held_bytes; /* by those three */
} session;

struct connection;

void session_start(struct connection *link, const char *peer, session_admission admission);
void session_set_name(struct connection *link, const char *name);
/* It has given a token, so it is no longer a stranger. */
void session_grant(struct connection *link, session_access access);

/* Answers messages for as long as it can. True if it wants more input; else it has ended the
 * connection, stalled it, or put it in one of the server's queues. */
bool session_serve(struct connection *link);
/* Makes the durable write that comes next, in the open batch. False if the connection can add no
 * more to it. */
bool session_serve_batch(struct connection *link);
/* The output has drained. */
void session_resume(struct connection *link);

/* Drops its waits, subscriptions and mirror. Safe to call twice. */
void session_end(struct connection *link);
void session_destroy(session *self);

#endif
