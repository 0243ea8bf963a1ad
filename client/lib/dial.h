/* Making a socket to the daemon, by each of its host's addresses in turn. Only the resolver blocks.
 */
#ifndef CLIENT_LIB_DIAL_H
#define CLIENT_LIB_DIAL_H

#include "client/lib/endpoint.h"

/* A zeroed one is idle. */
typedef struct client_dialer {
    struct addrinfo *peers, *untried;
    double deadline; /* of the address that is being tried */
} client_dialer;

/* On success `*fd` is on its way. It blocks, and a receive on it gives up after the endpoint's
 * timeout. */
ftree_status dial_start(client_dialer *self, const client_endpoint *endpoint, int *fd,
                        ftree_error *error);
/* Waits up to `timeout` seconds, and gives FTREE_PENDING until `*fd` is connected. It may replace
 * `*fd`, which stays the caller's to close unless it is -1. `cancel` is as in socket.h. */
ftree_status dial_advance(client_dialer *self, const client_endpoint *endpoint, int cancel,
                          double timeout, int *fd, ftree_error *error);
/* Leaves it idle. */
void dial_end(client_dialer *self);

#endif
