#include "client/lib/channel_tls.h"

#include "core/base/error.h"

#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    PIECE_BYTES = 64 << 10
};

/* The program may change its directory before the file is read again. Links are not resolved,
 * because a file is often replaced by changing a link. */
static char *make_absolute(const char *path) {
    char *folder = path[0] == '/' ? NULL : getcwd(NULL, 0), *absolute;
    int length = asprintf(&absolute, "%s%s%s", folder ? folder : "", folder ? "/" : "", path);
    free(folder);
    return length < 0 ? NULL : absolute;
}

ftree_status channel_tls_create(const char *ca_file, channel_tls **tls, ftree_error *error) {
    ca_file = endpoint_setting(ca_file, "FRAMETREE_TLS_CA");
    channel_tls *self = *tls = calloc(1, sizeof *self);
    if (!self)
        return error_no_memory(error);
    if (ca_file && !(self->ca_file = make_absolute(ca_file)))
        return error_no_memory(error);
    return tls_context_for_client(ca_file, &self->context, error);
}

void channel_tls_destroy(channel_tls *self) {
    if (!self)
        return;
    tls_stream_close(&self->stream);
    tls_context_free(self->context);
    free(self->ca_file);
    free(self);
}

bool channel_tls_send(channel_tls *self, int fd, const char *bytes, size_t size, size_t *taken) {
    wire_buffer *out = &self->stream.out;
    bool progressed = false;
    *taken = 0;
    do {
        size_t piece = size - *taken < PIECE_BYTES ? size - *taken : PIECE_BYTES;
        if (out->size == 0 && self->stream.established && piece > 0) {
            tls_stream_encrypt(&self->stream, bytes + *taken, piece);
            *taken += piece;
        }
        if (out->failed)
            shutdown(fd, SHUT_RDWR); /* The next receive reports the connection as lost. */
        ssize_t sent = out->size ? send(fd, out->data, out->size, MSG_NOSIGNAL | MSG_DONTWAIT) : 0;
        if (sent <= 0)
            break;
        buffer_consume(out, (size_t)sent);
        progressed = true;
    } while (out->size == 0);
    return progressed;
}

/* The daemon's certificate may have been replaced together with the CA file. */
static void read_ca_file_again(channel_tls *self) {
    tls_context *fresh;
    ftree_error ignored;
    if (!self->ca_file || tls_context_for_client(self->ca_file, &fresh, &ignored) != FTREE_OK)
        return;
    tls_context_free(self->context);
    self->context = fresh;
}

ftree_status channel_tls_decrypt(channel_tls *self, int fd, const client_endpoint *endpoint,
                                 wire_buffer *plain, ftree_error *error) {
    const char *failure = tls_stream_decrypt(&self->stream, plain);
    if (!failure)
        return FTREE_OK;
    size_t taken;
    channel_tls_send(self, fd, "", 0, &taken); /* The alert tells the daemon why. */
    if (!tls_stream_rejected_peer(&self->stream))
        return error_set(error, FTREE_NO_REPLY, NULL, "TLS with %s failed: %s", endpoint->label,
                         failure);
    read_ca_file_again(self);
    return error_set(error, FTREE_UNREACHABLE, NULL, "the certificate of %s is not accepted: %s%s",
                     endpoint->label, failure,
                     self->ca_file ? ""
                                   : "; set FRAMETREE_TLS_CA to the file of its CA certificate");
}
