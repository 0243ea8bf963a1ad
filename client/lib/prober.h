/* Tells a frozen daemon from one that is working on a long request. The daemon answers a
 * connection's requests in order, so the question goes over a new connection: a probe. */
#ifndef CLIENT_LIB_PROBER_H
#define CLIENT_LIB_PROBER_H

#include "proto/wire/address.h"

/* Seconds. A probe starts after the first of these in silence, and gets the second to be answered.
 */
#define PROBE_DELAY 0.25
#define PROBE_PATIENCE 0.75

/* A second probe starts halfway. The first may have lost a packet, or the daemon may have accepted
 * it just before a long write. */
enum {
    PROBES = 2
};

/* A zeroed prober is idle. */
typedef struct client_prober {
    struct probe {
        int fd;
        bool sent;
        double since; /* when it began to connect, and then when it sent its request */
    } probes[PROBES];
    int count;
    double answered; /* when a probe was last answered */
    double ended;    /* when one was last answered, or failed in a way that proves nothing */
} client_prober;

/* Starts or continues probing the peer of the socket `connected`, and never waits. Returns false if
 * the daemon is frozen or cut off. */
bool prober_check(client_prober *self, const wire_address *address, int connected,
                  double silent_since);
/* Returns when prober_check must be called next. */
double prober_due(const client_prober *self, double silent_since);
/* Closes the probes that are under way. */
void prober_stop(client_prober *self);

#endif
