/* The TLS of a channel to a tls: address. */
#ifndef CLIENT_LIB_CHANNEL_TLS_H
#define CLIENT_LIB_CHANNEL_TLS_H

#include "client/lib/endpoint.h"
#include "proto/tls/tls.h"

typedef struct channel_tls {
    tls_context *context;
    char *ca_file;     /* NULL for the system's certificates */
    tls_stream stream; /* zeroed while the channel is closed */
} channel_tls;

/* A NULL `ca_file` means $FRAMETREE_TLS_CA, or else the system's certificates. */
ftree_status channel_tls_create(const char *ca_file, channel_tls **tls, ftree_error *error);
/* `self` may be NULL. */
void channel_tls_destroy(channel_tls *self);

/* Encrypts and sends what the socket takes at once. Before the handshake is complete, it sends only
 * the handshake. Sets `*taken` to the number of `bytes` that it is done with, and returns true if
 * the socket took anything. */
bool channel_tls_send(channel_tls *self, int fd, const char *bytes, size_t size, size_t *taken);
/* Decrypts what has been appended to the stream's `in`. */
ftree_status channel_tls_decrypt(channel_tls *self, int fd, const client_endpoint *endpoint,
                                 wire_buffer *plain, ftree_error *error);

#endif
