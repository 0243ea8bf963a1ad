/* The thread that does whatever must wait for the broker: it connects, checks that JetStream holds
 * this owner's definitions, and fetches those of others. Live poses never wait for it. */
#ifndef CLIENT_APPS_FLEET_BROKER_WORKER_H
#define CLIENT_APPS_FLEET_BROKER_WORKER_H

#include "client/apps/fleet/broker/connection.h"

typedef struct sent_definitions {
    uint64_t digest;
    size_t parts; /* 0 until some have been sent */
} sent_definitions;

typedef struct worker {
    connection *conn;
    pthread_t thread;
    atomic_bool is_stopping;
    atomic_bool wants_resend; /* JetStream lacks the definitions. The main thread resets it. */

    pthread_mutex_t lock; /* protects the next two members */
    sent_definitions sent;
    ARRAY(owner_name) to_fetch;

    /* Only the worker's thread uses these. */
    unsigned connection_count;
    bool has_listed, has_stream;
    sent_definitions stored;
    double next_check, next_stream_check, next_repeat, failing_since;
    log_memory problem;
} worker;

void worker_start(worker *self, connection *conn);
void worker_stop(worker *self);

void worker_note_sent(worker *self, sent_definitions sent);
/* The result arrives in the inbox. If the fetch fails, nothing does. */
void worker_fetch(void *context, const char *owner);

#endif
