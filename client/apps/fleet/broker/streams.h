/* JetStream, used as a cache. Each owner has a stream, ft_OWNER, that keeps the last message on
 * each of its subjects for definitions and poses. Every call waits for the broker. */
#ifndef CLIENT_APPS_FLEET_BROKER_STREAMS_H
#define CLIENT_APPS_FLEET_BROKER_STREAMS_H

#include "client/apps/fleet/broker/connection.h"

/* Creates this owner's stream unless it exists. `*is_empty` says whether it holds nothing. */
natsStatus stream_ensure(connection *conn, bool *is_empty);
/* Returns NATS_NOT_FOUND unless this part of this owner's stored definitions has this digest. */
natsStatus stream_check(connection *conn, size_t part, uint64_t digest);
/* Puts an owner's stored definitions and poses into the inbox, as far as they can be read. */
void stream_fetch(connection *conn, const char *owner);
/* Calls `on_owner` for each owner that has a stream in this account. */
natsStatus streams_list(connection *conn, void (*on_owner)(void *context, const char *name),
                        void *context);

#endif
