/* The connection to NATS. One thread opens it, and any thread may send. Once it is open, the NATS
 * library reconnects by itself. */
#ifndef CLIENT_APPS_FLEET_BROKER_CONNECTION_H
#define CLIENT_APPS_FLEET_BROKER_CONNECTION_H

#include "client/apps/fleet/base/log.h"
#include "client/apps/fleet/base/settings.h"
#include "client/apps/fleet/broker/inbox.h"

#include <nats/nats.h>
#include <stdatomic.h>

typedef struct connection {
    const fleet_settings *settings;
    inbox inbox;
    atomic_bool is_up;
    atomic_uint count; /* how many times it has come up */

    natsOptions *options;
    pthread_mutex_t lock; /* It is held to replace `nats`, and by other threads to use it. */
    natsConnection *nats;
    ARRAY(natsSubscription *) subscriptions;
    atomic_int delivering; /* the subscriptions whose callbacks may still be called */
    log_memory connect_problem, broker_problem;
} connection;

/* Returns false, after a message, if the settings cannot work. Destroy it in either case. */
bool connection_init(connection *self, const fleet_settings *settings);
void connection_destroy(connection *self);

/* True if there is no connection, and the library is not trying to make one. */
bool connection_is_closed(connection *self);
/* Tries once to connect and subscribe, which can take some seconds. */
bool connection_open(connection *self);

/* Messages for this sink go out under this owner's name. They are dropped while the connection is
 * down, so no backlog builds up. */
message_sink connection_sink(connection *self);

/* Describes the failure that a call of the NATS library has just returned in this thread. */
const char *nats_failure_text(natsStatus status);

#endif
