/* The TLS of a connection: it stands between the socket and the buffers `in` and `out`. */
#ifndef SERVER_NET_CONNECTION_TLS_H
#define SERVER_NET_CONNECTION_TLS_H

#include "server/net/connection.h"

/* Call this before connection_start. Returns false if memory is short. */
bool connection_tls_start(connection *self, tls_context *context);

/* Moves what has arrived into `in`. A failure ends the connection. A step of the handshake may be
 * put off, and the connection is then in the queue `runnable`. */
void connection_tls_decrypt(connection *self);
/* Moves the next piece of `out` into the stream's own output. */
void connection_tls_encrypt(connection *self);

#endif
