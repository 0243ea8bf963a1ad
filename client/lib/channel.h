/* One connection to the daemon: bytes out, messages in. After any failure it must be closed. */
#ifndef CLIENT_LIB_CHANNEL_H
#define CLIENT_LIB_CHANNEL_H

#include "client/lib/dial.h"
#include "client/lib/socket.h"
#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"

typedef enum channel_stage {
    CHANNEL_CLOSED,
    CHANNEL_DIALING,
    CHANNEL_GREETING,
    CHANNEL_OPEN
} channel_stage;

typedef struct client_channel {
    client_endpoint endpoint;
    channel_stage stage;
    client_dialer dialer;
    int fd;     /* -1 while closed */
    int cancel; /* as in socket.h */
    wire_buffer in, out;
    size_t consumed, sent;
    wire_scan scan;
    msgpack_zone zone;
    double active; /* when the daemon last showed life */
    bool owed;     /* it has had whole requests since then, so its taking more shows nothing */
} client_channel;

/* It starts closed. channel_destroy is due only if this succeeds. */
ftree_status channel_create(client_channel *self, const ftree_client_options *options,
                            ftree_error *error);
void channel_destroy(client_channel *self);

/* Connects and says hello, or begins to if it is closed, for up to `timeout` seconds. It gives
 * FTREE_PENDING until it is open, and may do so early. */
ftree_status channel_connect(client_channel *self, double timeout, ftree_info *info,
                             ftree_error *error);
void channel_close(client_channel *self);

static inline size_t channel_unsent(const client_channel *self) {
    return self->out.size - self->sent;
}

/* Sends what the socket takes at once. A failure shows at the next exchange. */
void channel_send(client_channel *self);
/* Sends, and waits up to `timeout` seconds for bytes, for room to send more, or for a signal. */
ftree_status channel_exchange(client_channel *self, double timeout, ftree_error *error);
/* How much longer the daemon may be silent, given the endpoint's timeout plus `extra` seconds. */
double channel_patience(const client_channel *self, double extra);
/* FTREE_NO_REPLY once that has run out. Due after an exchange, which may find an answer waiting. */
ftree_status channel_check_silence(const client_channel *self, double extra, ftree_error *error);

/* The bytes that have arrived and have not been taken. */
static inline size_t channel_unread(const client_channel *self, const char **bytes) {
    *bytes = self->in.size > 0 ? self->in.data + self->consumed : "";
    return self->in.size - self->consumed;
}

/* Takes a message that starts those bytes. */
static inline void channel_take(client_channel *self, size_t size) {
    self->consumed += size;
    scan_reset(&self->scan);
}

/* It lasts until the next call on the channel. */
typedef struct channel_message {
    rpc_message rpc;
    const char *bytes;
    size_t size;
    wire_decoder decoder;
} channel_message;

/* Takes the next whole message, or gives FTREE_PENDING. Its decoder reports to `error`. */
ftree_status channel_next(client_channel *self, channel_message *message, ftree_error *error);
/* FTREE_OK, or what the failure of that decoder means. */
ftree_status channel_judge(const client_channel *self, const wire_decoder *decoder);

#endif
