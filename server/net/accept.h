/* Accepts clients, within the limits on connections and file descriptors. */
#ifndef SERVER_NET_ACCEPT_H
#define SERVER_NET_ACCEPT_H

#include "server/net/state.h"

/* Starts a session for a client of the listener: the one with `descriptor`, or with -1 the one that
 * is waiting. The session frees itself after its connection has closed. */
void accept_client(server *owner, uv_stream_t *listener, int descriptor, bool tls);

#endif
