/* One connection to the daemon. It sends bytes and receives whole messages. After any failure it
 * must be closed. */
#ifndef CLIENT_LIB_CHANNEL_H
#define CLIENT_LIB_CHANNEL_H

#include "client/lib/channel_tls.h"
#include "client/lib/connector.h"
#include "client/lib/socket.h"
#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"

#include <math.h>

/* Seconds. A client that expects nothing for longer asks the daemon for a sign of life. */
#define PING_PERIOD 0.5

typedef enum channel_stage {
    CHANNEL_CLOSED,
    CHANNEL_CONNECTING,
    CHANNEL_HELLO,
    CHANNEL_OPEN
} channel_stage;

typedef struct client_channel {
    client_endpoint endpoint;
    channel_stage stage;
    client_connector connector;
    channel_tls *tls; /* NULL unless the address is a tls: one */
    int fd;           /* -1 while closed */
    int cancel;       /* see socket_wait */
    /* While `takes_descriptor` is set, a descriptor that the daemon sends is kept here. Else -1. */
    int descriptor;
    bool takes_descriptor;
    wire_buffer in, out;
    size_t consumed, sent;
    wire_scan scan;
    msgpack_zone zone;
    double last_activity; /* when the daemon last showed that it is alive */
    /* A whole request has been sent since then. From now on only received bytes show that the
     * daemon is alive. */
    bool reply_due;
    client_prober prober;
    bool
        may_probe; /* the endpoint asks for probes, and this daemon answers them while it is busy */
} client_channel;

/* The channel starts closed. Call channel_destroy only if this succeeds. */
ftree_status channel_create(client_channel *self, const ftree_client_options *options,
                            ftree_error *error);
void channel_destroy(client_channel *self);

/* Starts or continues connecting and saying hello, for up to `timeout` seconds. Returns
 * FTREE_PENDING until the channel is open, and may return before the timeout. */
ftree_status channel_connect(client_channel *self, double timeout, ftree_info *info,
                             ftree_error *error);
void channel_close(client_channel *self);
void channel_close_descriptor(client_channel *self);

static inline size_t channel_unsent(const client_channel *self) {
    return self->out.size - self->sent;
}

/* Returns true if there is something to send now. Requests wait for the handshake of TLS. */
static inline bool channel_wants_write(const client_channel *self) {
    if (connector_is_resolving(&self->connector))
        return false;
    if (!self->tls)
        return channel_unsent(self) > 0;
    return self->tls->stream.out.size > 0 ||
           (self->tls->stream.established && channel_unsent(self) > 0);
}

/* Sends what the socket takes at once. A failure shows at the next exchange. */
void channel_send(client_channel *self);
/* Sends, and waits up to `timeout` seconds for bytes, for room to send more, or for a signal. */
ftree_status channel_exchange(client_channel *self, double timeout, ftree_error *error);
/* As a timeout, this means the socket's own, which saves a system call. That timeout does not
 * resume after a signal, and does not wait at all if an event loop has made the socket
 * non-blocking. */
#define SOCKET_TIMEOUT (-INFINITY)

/* The next two functions are for the time while a reply is awaited. `extra` is the seconds for
 * which the daemon has been asked to wait before it replies. */

/* Returns the seconds until channel_check_timeout must be called. */
double channel_time_left(const client_channel *self, double extra);
/* Returns FTREE_NO_REPLY if the daemon has been silent for too long, or does not answer a probe.
 * Call it after an exchange, because an answer may already be waiting. */
ftree_status channel_check_timeout(client_channel *self, double extra, ftree_error *error);

/* The bytes that have arrived and have not been taken. */
static inline size_t channel_unread(const client_channel *self, const char **bytes) {
    *bytes = self->in.size > 0 ? self->in.data + self->consumed : "";
    return self->in.size - self->consumed;
}

/* Removes a message of `size` bytes from the start of the unread bytes. */
static inline void channel_take(client_channel *self, size_t size) {
    self->consumed += size;
    scan_reset(&self->scan);
}

/* A message is valid until the next call on the channel. */
typedef struct channel_message {
    rpc_message rpc;
    const char *bytes;
    size_t size;
    wire_decoder decoder;
} channel_message;

/* Takes the next whole message, or gives FTREE_PENDING. Its decoder reports to `error`. */
ftree_status channel_next(client_channel *self, channel_message *message, ftree_error *error);
/* Returns FTREE_OK, or turns the failure of a message's decoder into a protocol error. */
ftree_status channel_check_decoder(const client_channel *self, const wire_decoder *decoder);

#endif
