#include "client/lib/channel.h"

#include "core/base/error.h"
#include "core/base/monotonic.h"
#include "proto/messages/results.h"
#include "proto/shm/descriptor.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

/* Seconds. Even a daemon that answers probes must reply within this time. */
#define LONGEST_REQUEST 60

enum {
    READ_SIZE = 32 << 10
};

ftree_status channel_create(client_channel *self, const ftree_client_options *options,
                            ftree_error *error) {
    *self = (client_channel){.fd = -1, .cancel = -1, .descriptor = -1};
    ftree_status status = endpoint_read(options, &self->endpoint, error);
    if (status == FTREE_OK && self->endpoint.address.tls)
        status = channel_tls_create(options ? options->tls_ca : NULL, &self->tls, error);
    if (status == FTREE_OK && !msgpack_zone_init(&self->zone, 16 << 10))
        status = error_no_memory(error);
    if (status != FTREE_OK)
        channel_tls_destroy(self->tls);
    return status;
}

void channel_destroy(client_channel *self) {
    channel_close(self);
    connector_destroy(&self->connector);
    channel_tls_destroy(self->tls);
    msgpack_zone_destroy(&self->zone);
}

void channel_close_descriptor(client_channel *self) {
    if (self->descriptor >= 0)
        close(self->descriptor);
    self->descriptor = -1;
    self->takes_descriptor = false;
}

void channel_close(client_channel *self) {
    channel_close_descriptor(self);
    if (self->fd >= 0)
        close(self->fd);
    if (self->tls)
        tls_stream_close(&self->tls->stream);
    connector_reset(&self->connector);
    prober_stop(&self->prober);
    self->stage = CHANNEL_CLOSED;
    self->fd = -1;
    self->consumed = self->sent = 0;
    self->reply_due = false;
    buffer_free(&self->in);
    buffer_free(&self->out);
}

/* ---- Bytes ---- */

/* Returns true if the socket took anything. */
static bool send_bytes(client_channel *self) {
    const char *bytes = self->out.data ? self->out.data + self->sent : "";
    size_t taken;
    bool progressed;
    if (self->tls) {
        progressed = channel_tls_send(self->tls, self->fd, bytes, channel_unsent(self), &taken);
    } else {
        ssize_t size = send(self->fd, bytes, channel_unsent(self), MSG_NOSIGNAL | MSG_DONTWAIT);
        progressed = size > 0;
        taken = progressed ? (size_t)size : 0;
    }
    self->sent += taken;
    return progressed;
}

static void note_activity(client_channel *self) {
    self->last_activity = monotonic_now();
    if (self->prober.count > 0)
        prober_stop(&self->prober);
}

void channel_send(client_channel *self) {
    if (!channel_wants_write(self) || !send_bytes(self))
        return;
    if (!self->reply_due)
        note_activity(self);
    self->reply_due |= !channel_wants_write(self);
    if (self->sent >= self->out.size / 2) {
        buffer_consume(&self->out, self->sent);
        self->sent = 0;
    }
}

static ftree_status lost(const client_channel *self, const char *reason, ftree_error *error) {
    return error_set(
        error, FTREE_NO_REPLY, NULL, "lost the connection to %s: %s%s", self->endpoint.label,
        reason,
        self->tls && !self->tls->stream.established ? "; does it serve TLS on this port?" : "");
}

static ftree_status receive(client_channel *self, int flags, ftree_error *error) {
    wire_buffer *in = &self->in;
    if (self->consumed > 0)
        buffer_consume(in, self->consumed);
    self->consumed = 0;
    /* The scanner knows the size of a long binary value before all of it has arrived. */
    size_t missing = self->scan.size > in->size ? self->scan.size - in->size : 0;
    if (!buffer_reserve(in, missing > READ_SIZE ? missing : READ_SIZE))
        return error_no_memory(error);
    if (self->tls && !buffer_reserve(in = &self->tls->stream.in, READ_SIZE))
        return error_no_memory(error);
    size_t room = in->capacity - in->size;
    ssize_t size = self->takes_descriptor ? descriptor_receive(self->fd, in->data + in->size, room,
                                                               flags, &self->descriptor)
                                          : recv(self->fd, in->data + in->size, room, flags);
    if (size == 0)
        return lost(self, "the daemon closed it", error);
    if (size < 0)
        return errno == EAGAIN || errno == EINTR ? FTREE_OK : lost(self, strerror(errno), error);
    in->size += (size_t)size;
    self->reply_due = false;
    note_activity(self);
    return self->tls ? channel_tls_decrypt(self->tls, self->fd, &self->endpoint, &self->in, error)
                     : FTREE_OK;
}

ftree_status channel_exchange(client_channel *self, double timeout, ftree_error *error) {
    channel_send(self);
    bool unsent = channel_wants_write(self);
    if (timeout == SOCKET_TIMEOUT && !unsent)
        return receive(self, 0, error);
    if (timeout == SOCKET_TIMEOUT)
        timeout = endpoint_receive_timeout(&self->endpoint);
    if (timeout > 0 &&
        socket_wait(self->fd, unsent ? POLLIN | POLLOUT : POLLIN, self->cancel, timeout) < 0 &&
        errno != EINTR)
        return lost(self, strerror(errno), error);
    return receive(self, MSG_DONTWAIT, error);
}

/* ---- Silence ---- */

/* Returns the seconds of silence that are allowed. An answered probe extends them. */
static double silence_limit(const client_channel *self, double extra) {
    double usual = self->endpoint.timeout;
    double extended = self->prober.answered - self->last_activity + usual;
    return fmax(usual, fmin(extended, LONGEST_REQUEST)) + extra;
}

double channel_time_left(const client_channel *self, double extra) {
    double due = self->last_activity + silence_limit(self, extra);
    if (self->may_probe && extra == 0)
        due = fmin(due, prober_due(&self->prober, self->last_activity));
    return due - monotonic_now();
}

ftree_status channel_check_timeout(client_channel *self, double extra, ftree_error *error) {
    const client_endpoint *endpoint = &self->endpoint;
    double silence = monotonic_now() - self->last_activity;
    if (self->may_probe && extra == 0 && silence >= PROBE_DELAY &&
        !prober_check(&self->prober, &endpoint->address, self->fd, self->last_activity))
        return error_set(error, FTREE_NO_REPLY, NULL,
                         "%s has not answered for %.1f s, so it is frozen or cut off",
                         endpoint->label, silence);
    if (silence < silence_limit(self, extra))
        return FTREE_OK;
    return error_set(error, FTREE_NO_REPLY, NULL, "%s has not answered for %g s", endpoint->label,
                     silence_limit(self, extra));
}

/* ---- Messages ---- */

ftree_status channel_next(client_channel *self, channel_message *message, ftree_error *error) {
    const char *bytes;
    size_t available = channel_unread(self, &bytes);
    scan_result scanned = scan_message(&self->scan, bytes, available, MAX_MESSAGE_BYTES);
    if (scanned == SCAN_PARTIAL)
        return FTREE_PENDING;
    msgpack_zone_clear(&self->zone);
    ftree_status status =
        scanned == SCAN_WHOLE ? rpc_unpack(bytes, &self->zone, &message->rpc) : FTREE_PROTOCOL;
    if (status == FTREE_NO_MEMORY)
        return error_no_memory(error);
    if (status != FTREE_OK || message->rpc.type == RPC_REQUEST)
        return error_set(error, FTREE_PROTOCOL, NULL,
                         "%s sent bytes that are not frametree's protocol", self->endpoint.label);
    message->bytes = bytes;
    message->size = self->scan.size;
    message->decoder = (wire_decoder){.zone = &self->zone, .lenient = true, .error = error};
    channel_take(self, self->scan.size);
    return FTREE_OK;
}

ftree_status channel_check_decoder(const client_channel *self, const wire_decoder *decoder) {
    if (decoder->status == FTREE_OK || decoder->status == FTREE_NO_MEMORY)
        return decoder->status;
    ftree_error cause = *decoder->error;
    return error_set(decoder->error, FTREE_PROTOCOL, NULL,
                     "%s sent a message that is not frametree's protocol: %s", self->endpoint.label,
                     cause.message);
}

/* ---- Hello ---- */

static ftree_status begin(client_channel *self, ftree_error *error) {
    const client_endpoint *endpoint = &self->endpoint;
    rpc_request hello = {.method = METHOD_HELLO,
                         .name = endpoint->name[0] ? endpoint->name : NULL,
                         .token = endpoint->token.text[0] ? endpoint->token.text : NULL};
    scan_reset(&self->scan);
    self->stage = CHANNEL_CONNECTING;
    self->may_probe = endpoint->probes;
    if (self->tls &&
        !tls_stream_open(&self->tls->stream, self->tls->context, endpoint->address.host))
        return error_no_memory(error);
    ftree_status status = request_pack(&self->out, 0, &hello, error);
    return status == FTREE_OK ? connector_start(&self->connector, endpoint, &self->fd, error)
                              : status;
}

/* The first release answers nothing during a long request. Its `info` has no `revision`. */
static bool answers_while_busy(wire_decoder *decoder, wire_value info) {
    static const char *const keys[] = {"revision", NULL};
    wire_value revision;
    return decode_fields(decoder, info, "info", keys, ALL_KEYS, &revision) != 0;
}

static ftree_status await_hello(client_channel *self, double timeout, ftree_info *info,
                                ftree_error *error) {
    const client_endpoint *endpoint = &self->endpoint;
    channel_message reply;
    ftree_status status = channel_exchange(self, fmin(timeout, channel_time_left(self, 0)), error);
    if (status != FTREE_OK || (status = channel_check_timeout(self, 0, error)) != FTREE_OK ||
        (status = channel_next(self, &reply, error)) != FTREE_OK)
        return status;
    ftree_error refusal = {0};
    if (reply.rpc.type != RPC_REPLY)
        decode_fail(&reply.decoder, FTREE_INVALID, "it is not a reply to 'hello'");
    else if (reply.rpc.error)
        decode_error(&reply.decoder, reply.rpc.error, &refusal);
    else
        decode_info(&reply.decoder, reply.rpc.result, info);
    if (reply.decoder.status == FTREE_OK && !reply.rpc.error)
        self->may_probe &= answers_while_busy(&reply.decoder, reply.rpc.result);
    status = channel_check_decoder(self, &reply.decoder);
    if (status == FTREE_OK && refusal.status == FTREE_OK && info->protocol > PROTOCOL_VERSION)
        return error_set(error, FTREE_PROTOCOL, NULL,
                         "%s speaks protocol %" PRIu64
                         ", but this library supports only protocol %d",
                         endpoint->label, info->protocol, PROTOCOL_VERSION);
    if (status != FTREE_OK || refusal.status == FTREE_OK)
        return status;
    return error_set(error, refusal.status, NULL, "%s%s", refusal.message,
                     refusal.status == FTREE_DENIED && !endpoint->token.text[0]
                         ? "; set FRAMETREE_TOKEN or FRAMETREE_TOKEN_FILE"
                         : "");
}

ftree_status channel_connect(client_channel *self, double timeout, ftree_info *info,
                             ftree_error *error) {
    ftree_status status;
    if (self->stage == CHANNEL_CLOSED && (status = begin(self, error)) != FTREE_OK)
        return status;
    if (self->stage == CHANNEL_CONNECTING) {
        status = connector_advance(&self->connector, &self->endpoint, self->cancel, timeout,
                                   &self->fd, error);
        if (status != FTREE_OK)
            return status;
        self->stage = CHANNEL_HELLO;
        self->last_activity = monotonic_now();
        timeout = 0;
    }
    status = await_hello(self, timeout, info, error);
    if (status == FTREE_OK)
        self->stage = CHANNEL_OPEN;
    if (status == FTREE_NO_REPLY)
        status = error->status = FTREE_UNREACHABLE; /* none of the caller's requests was sent */
    return status;
}
