/* TLS for both sides, from buffer to buffer. It never uses a socket.
 *
 * context.c and stream.c implement it with OpenSSL. A build without OpenSSL has absent.c instead,
 * in which no context can be created. */
#ifndef PROTO_TLS_TLS_H
#define PROTO_TLS_TLS_H

#include "proto/wire/buffer.h"

#include <frametree/error.h>

/* The certificates and settings that streams are made from. Its streams may outlive it. */
typedef struct tls_context tls_context;

/* The files are in PEM form. The certificate may be followed by its chain. */
ftree_status tls_context_for_server(const char *certificate_file, const char *key_file,
                                    tls_context **context, ftree_error *error);
/* It trusts only the certificates in `ca_file`, or those of the system if that is NULL. */
ftree_status tls_context_for_client(const char *ca_file, tls_context **context, ftree_error *error);
/* `context` may be NULL. */
void tls_context_free(tls_context *context);

/* One side of one connection. It must not move while it is open. */
typedef struct tls_stream {
    wire_buffer in;   /* The owner appends what arrives, and then calls tls_stream_decrypt. */
    wire_buffer out;  /* The owner sends this. Each function below may append to it. */
    bool established; /* The handshake is complete, and a client has verified the server. */
    bool peer_ended, ended;
    size_t consumed; /* The number of bytes of `in` that OpenSSL has taken. */
    struct ssl_st *ssl;
} tls_stream;

/* A client gives the `host` that the certificate must name, and a server gives NULL. Returns false
 * if memory is short. Call tls_stream_close in either case. */
bool tls_stream_open(tls_stream *self, tls_context *context, const char *host);
/* Frees the stream and zeroes it. It may be zeroed already. */
void tls_stream_close(tls_stream *self);

/* Takes all of `in`, continues the handshake, and appends the data to `plain`. Only an incomplete
 * record stays behind, so it is right to wait for the socket next. Returns NULL, or the reason why
 * the stream has failed. */
const char *tls_stream_decrypt(tls_stream *self, wire_buffer *plain);
/* The stream must be established. A failure sets `out.failed`. */
void tls_stream_encrypt(tls_stream *self, const char *bytes, size_t size);
/* Tells the peer that no more data will come. */
void tls_stream_end(tls_stream *self);
/* After a failure: returns true if the cause is the server's certificate. */
bool tls_stream_rejected_peer(const tls_stream *self);

#endif
