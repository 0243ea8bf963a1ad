/* A probe is a new connection that asks whether the daemon is alive. It sends exactly the request
 * below, in plain text even to a tls: address. Any byte in return means yes. */
#ifndef PROTO_WIRE_PROBE_H
#define PROTO_WIRE_PROBE_H

#include <stdbool.h>
#include <string.h>

/* These are [0, 0, "ping", []] and [1, 0, nil, nil]. */
#define PROBE_REQUEST "\x94\x00\x00\xa4ping\x90"
#define PROBE_REPLY "\x94\x01\x00\xc0\xc0"

static inline bool is_probe(const char *bytes, size_t size) {
    return size == sizeof PROBE_REQUEST - 1 && memcmp(bytes, PROBE_REQUEST, size) == 0;
}

#endif
