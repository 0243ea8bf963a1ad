#include "client/lib/prober.h"

#include "client/lib/socket.h"
#include "core/base/monotonic.h"
#include "proto/wire/probe.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

/* Seconds. The caller does not poll the probes' sockets, so they are checked this often. */
#define CHECK_PERIOD 0.05

typedef enum probe_state {
    PROBE_WAITING,
    PROBE_ANSWERED,
    PROBE_FAILED /* It was refused or closed, which says nothing about the caller's connection. */
} probe_state;

static bool start_probe(client_prober *self, const wire_address *address, int connected,
                        double now) {
    struct sockaddr_storage peer = {0};
    socklen_t size = sizeof peer;
    /* In a container, the path that the daemon bound may not be ours. */
    if (address->path[0])
        size = socket_address_of_path(address, &peer);
    else if (getpeername(connected, (struct sockaddr *)&peer, &size) != 0)
        return false;
    int fd = socket_connect((struct sockaddr *)&peer, size);
    if (fd >= 0)
        self->probes[self->count++] = (struct probe){.fd = fd, .since = now};
    return fd >= 0;
}

static probe_state advance(struct probe *probe, double now) {
    char reply[256];
    ssize_t size = probe->sent
                       ? recv(probe->fd, reply, sizeof reply, 0)
                       : send(probe->fd, PROBE_REQUEST, sizeof PROBE_REQUEST - 1, MSG_NOSIGNAL);
    if (size <= 0)
        return size < 0 && errno == EAGAIN ? PROBE_WAITING : PROBE_FAILED;
    if (probe->sent)
        return PROBE_ANSWERED;
    probe->sent = true;
    probe->since = now;
    return PROBE_WAITING;
}

static bool wants_probe(const client_prober *self, double silent_since, double now) {
    if (self->count == 0)
        return now >= prober_due(self, silent_since);
    return self->count < PROBES && now >= self->probes[0].since + PROBE_PATIENCE / 2;
}

bool prober_check(client_prober *self, const wire_address *address, int connected,
                  double silent_since) {
    double now = monotonic_now();
    probe_state state = PROBE_WAITING;
    for (int i = 0; i < self->count && state == PROBE_WAITING; i++)
        state = advance(&self->probes[i], now);
    if (state == PROBE_WAITING && wants_probe(self, silent_since, now)) {
        state = start_probe(self, address, connected, now)
                    ? advance(&self->probes[self->count - 1], now)
                    : PROBE_FAILED;
        if (state == PROBE_WAITING)
            return true; /* Even if the caller is late, the new probe gets a chance. */
    }
    if (state == PROBE_WAITING)
        return self->count == 0 || now < self->probes[0].since + PROBE_PATIENCE;
    prober_stop(self);
    self->ended = now;
    if (state == PROBE_ANSWERED)
        self->answered = now;
    return true;
}

double prober_due(const client_prober *self, double silent_since) {
    return self->count > 0 ? monotonic_now() + CHECK_PERIOD
                           : fmax(silent_since, self->ended) + PROBE_DELAY;
}

void prober_stop(client_prober *self) {
    while (self->count > 0)
        close(self->probes[--self->count].fd);
}
