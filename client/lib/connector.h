/* Connects a socket to the daemon without blocking. It resolves the host's name, and then tries
 * each of its addresses in turn. */
#ifndef CLIENT_LIB_CONNECTOR_H
#define CLIENT_LIB_CONNECTOR_H

#include "client/lib/endpoint.h"
#include "client/lib/resolver.h"

/* A zeroed connector is idle. */
typedef struct client_connector {
    struct addrinfo *peers, *untried;
    double deadline; /* for the lookup, or for the address that is being tried */
    /* A lookup that is too slow for one attempt serves the next, so that threads do not pile up. */
    resolver *lookup;
} client_connector;

/* On success `*fd` has started to connect. It is a blocking socket, and a receive on it gives up
 * after endpoint_receive_timeout. While connector_is_resolving, it is instead a descriptor that
 * becomes readable when the lookup ends. */
ftree_status connector_start(client_connector *self, const client_endpoint *endpoint, int *fd,
                             ftree_error *error);
/* Waits up to `timeout` seconds, and returns FTREE_PENDING until `*fd` is connected. It may replace
 * `*fd`. The caller must close `*fd` unless it is -1. For `cancel`, see socket_wait. */
ftree_status connector_advance(client_connector *self, const client_endpoint *endpoint, int cancel,
                               double timeout, int *fd, ftree_error *error);
/* Ends the attempt. */
void connector_reset(client_connector *self);
void connector_destroy(client_connector *self);

static inline bool connector_is_resolving(const client_connector *self) {
    return self->lookup != NULL;
}

#endif
