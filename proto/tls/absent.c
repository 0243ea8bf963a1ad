/* Stands in for OpenSSL in a build without it. No context exists, so no stream is ever opened. */
#include "core/base/error.h"
#include "proto/tls/tls.h"

static ftree_status refuse(tls_context **context, ftree_error *error) {
    *context = NULL;
    return error_set(error, FTREE_INVALID, NULL,
                     "a tls: address needs OpenSSL, and this frametree was built without it; "
                     "install libssl-dev and build again");
}

ftree_status tls_context_for_server(const char *certificate_file, const char *key_file,
                                    tls_context **context, ftree_error *error) {
    (void)certificate_file, (void)key_file;
    return refuse(context, error);
}

ftree_status tls_context_for_client(const char *ca_file, tls_context **context,
                                    ftree_error *error) {
    (void)ca_file;
    return refuse(context, error);
}

void tls_context_free(tls_context *context) {
    (void)context;
}

bool tls_stream_open(tls_stream *self, tls_context *context, const char *host) {
    (void)self, (void)context, (void)host;
    return false;
}

void tls_stream_close(tls_stream *self) {
    (void)self;
}

const char *tls_stream_decrypt(tls_stream *self, wire_buffer *plain) {
    (void)self, (void)plain;
    return "this build has no TLS";
}

void tls_stream_encrypt(tls_stream *self, const char *bytes, size_t size) {
    (void)bytes, (void)size;
    self->out.failed = true;
}

void tls_stream_end(tls_stream *self) {
    (void)self;
}

bool tls_stream_rejected_peer(const tls_stream *self) {
    (void)self;
    return false;
}
