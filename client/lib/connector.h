/* Connects a socket to the daemon, trying each address of its host in turn. Only the lookup of the
 * host's name blocks. */
#ifndef CLIENT_LIB_CONNECTOR_H
#define CLIENT_LIB_CONNECTOR_H

#include "client/lib/endpoint.h"

/* A zeroed connector is idle. */
typedef struct client_connector {
    struct addrinfo *peers, *untried;
    double deadline; /* for the address that is being tried */
} client_connector;

/* On success `*fd` has started to connect. It is a blocking socket, and a receive on it gives up
 * after the endpoint's timeout. */
ftree_status connector_start(client_connector *self, const client_endpoint *endpoint, int *fd,
                             ftree_error *error);
/* Waits up to `timeout` seconds, and returns FTREE_PENDING until `*fd` is connected. It may replace
 * `*fd`. The caller must close `*fd` unless it is -1. For `cancel`, see socket_wait. */
ftree_status connector_advance(client_connector *self, const client_endpoint *endpoint, int cancel,
                               double timeout, int *fd, ftree_error *error);
/* Frees the addresses and leaves the connector idle. */
void connector_reset(client_connector *self);

#endif
