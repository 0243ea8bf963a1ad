/* A subscription queues nothing. When it is due and its client is ready, it looks up its sources
 * and sends the answers that have changed. A slow client therefore skips states. */
#ifndef SERVER_WATCH_SUBSCRIPTIONS_H
#define SERVER_WATCH_SUBSCRIPTIONS_H

#include "proto/wire/rpc.h"
#include "server/net/session.h"

/* `message` is a valid `subscribe` request. The session owns the subscription until it is closed or
 * the session's input ends. */
ftree_status subscription_open(session *client, const rpc_message *message, uint64_t *id,
                               ftree_error *error);
/* Returns false if the session has no subscription with this id. */
bool subscription_close(session *client, uint64_t id);

#endif
