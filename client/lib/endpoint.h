/* The daemon's address and the client's identity, from the options or the environment. */
#ifndef CLIENT_LIB_ENDPOINT_H
#define CLIENT_LIB_ENDPOINT_H

#include "client/lib/prober.h"
#include "proto/wire/address.h"
#include "proto/wire/token.h"

#include <frametree/client.h>

typedef struct client_endpoint {
    wire_address address;
    char label[sizeof(wire_address)]; /* the address as it was written */
    wire_token token;                 /* "" for none */
    char name[FTREE_NAME_MAX + 1];    /* "" for none */
    double timeout;
    bool probes; /* The caller chose no timeout, so probes decide whether the daemon is alive. */
} client_endpoint;

/* Returns the seconds after which a blocking receive gives up. */
static inline double endpoint_receive_timeout(const client_endpoint *self) {
    return self->probes ? PROBE_DELAY : self->timeout;
}

/* Returns `given`, or else the variable, or else NULL. An empty variable counts as unset. */
const char *endpoint_setting(const char *given, const char *variable);

/* `options` may be NULL. */
ftree_status endpoint_read(const ftree_client_options *options, client_endpoint *endpoint,
                           ftree_error *error);

#endif
