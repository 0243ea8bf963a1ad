/* Reads with a `timeout`, which wait for a write that lets them answer. */
#ifndef SERVER_WATCH_WAITS_H
#define SERVER_WATCH_WAITS_H

#include "proto/wire/rpc.h"
#include "server/net/session.h"
#include "server/watch/read.h"

/* Keeps the request, and replies to it once `read` can answer or the time is up. The session owns
 * the wait until then. */
ftree_status wait_open(session *client, rpc_method method, const rpc_message *message,
                       read_fn *read, ftree_error *error);

/* Limits the waits of a client whose input has ended to a short grace period. TCP cannot tell a
 * client that has closed only its sending side from one that has gone. */
void waits_shorten(session *client);

#endif
